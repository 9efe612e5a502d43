"""Checks recorded calls against the OpenAPI in vendors' reference pages, with openapi-core.

Reads a JSON array of exchanges on standard input, and prints an array of each one's faults.
Nothing is sent anywhere: the URL only picks the server in the description.
"""

import functools
import json
import re
import sys

import yaml
from openapi_core import OpenAPI
from openapi_core.testing import MockRequest, MockResponse


@functools.cache
def description(page):
    with open(page, encoding="utf-8") as file:
        spec = yaml.safe_load(re.search(r"````yaml[^\n]*\n(.*?)````", file.read(), re.S)[1])
    for server in spec["servers"]:
        server["url"] = "http://127.0.0.1/" + server["url"].split("/", 3)[3]
        server.pop("variables", None)
    return OpenAPI.from_dict(spec)


def faults(exchange):
    api = description(exchange["page"])
    request = MockRequest(
        "http://127.0.0.1",
        exchange["method"].lower(),
        exchange["path"],
        args=exchange["query"],
        headers=exchange["headers"],
        data=exchange["body"].encode(),
        content_type=exchange["headers"].get("content-type", ""),
    )
    response = MockResponse(exchange["reply"].encode(), status_code=exchange["status"])
    errors = [*api.iter_request_errors(request), *api.iter_response_errors(request, response)]
    return [f"{error} {error.__cause__}" for error in errors]


json.dump([faults(exchange) for exchange in json.load(sys.stdin)], sys.stdout)
