"""Runs localstripe on a free loopback port, prints the port, and stops when standard input closes.

Its own launcher listens on every interface and keeps its data in a file that all runs share.
"""

import os
import socket
import sys
import threading

from aiohttp import web
from localstripe import resources, server

resources.Store.dump_to_disk = lambda self: None
listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
web.run_app(server.app, sock=listener, print=None)
