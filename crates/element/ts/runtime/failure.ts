import type { PlansErrorDetail } from "../api.ts";

/** Fits each way in which the element is delivered. */
const SERVE_FILES =
  "Serve the files of the same release beside the script: assets/ beside plancompare.js, or the npm package's dist/*.wasm and " +
  "dist/*.json beside a bundle whose bundler did not copy them.";

const ADVICE = {
  "file-page": "Browsers do not let a file: page load files. Serve the folder over HTTP, or put the catalog in a child <script type=\"application/json\">.",
  "bad-url": "Set src to an http(s) URL, such as https://plans.example/v1/tables/main.",
  "mixed-content": "An https page cannot load an http URL. Serve it over https.",
  csp: "Add this URL's origin to connect-src in the page's Content-Security-Policy.",
  cors: "Add this page's origin to allow_origins in the proxy's config, or have the file's server send Access-Control-Allow-Origin.",
  offline: "The device is offline. The table loads again when it is back.",
  network: "Check the host name and port, and that the server is running.",
  timeout: "The server did not answer in time. Check its load, then call reload().",
  "not-found": "Check the URL. A proxy's tables are at /v1/tables/NAME, where NAME is a [tables.NAME] of its config.",
  "not-ready": "The proxy has not yet read this table from its vendor. Its log says why.",
  http: "The server refused the request. Its log should say why.",
  "not-json": "The URL gave a web page. Point src at the table or the JSON file itself.",
  "invalid-catalog": "Run `plancompare normalize` on the same data to see the cause and its place.",
  "plans-skipped": "The other plans are shown. Run `plancompare normalize` on the same data for the full diagnostics.",
  "ambiguous-plan": "Name the plan as source:id in highlight and current.",
  "normalizer-missing": `Reading a vendor's own JSON needs the normalizer; a catalog does not. ${SERVE_FILES}`,
  "wasm-missing": SERVE_FILES,
  "wasm-invalid": `The server sent something other than the wasm file, such as its page for unknown paths. ${SERVE_FILES}`,
  "wasm-blocked": "Add 'wasm-unsafe-eval' to script-src in the page's Content-Security-Policy.",
  "wasm-unsupported": "This browser has WebAssembly turned off, or is too old. With a proxy as src, the table works without it.",
  "language-missing": `${SERVE_FILES} The table is in English until then.`,
  "no-checkout": "Give the plan a checkout link in the table's config, or cancel plan-select and run your own checkout.",
  "no-change-link": "Set change_plan_url in the table's config, or cancel plan-select and change the plan yourself.",
  "no-grant": "Set the element's getGrant property to a function that gets a grant from your server.",
  "checkout-failed": "The proxy's manual lists this code under checkout.",
} as const;

export type Cause = keyof typeof ADVICE;

/** A failure with a known cause, and so with advice. */
export class Failure extends Error {
  readonly code: string;
  readonly advice: string;

  /** `code` is for passing on the proxy's own, more exact one. */
  constructor(cause: Cause, message: string, code: string = cause) {
    super(message);
    this.code = code;
    this.advice = ADVICE[cause];
  }
}

export function messageOf(error: unknown) {
  return error instanceof Error ? error.message : String(error);
}

export function detailOf(error: unknown, otherwise: Cause): PlansErrorDetail {
  const { code, message, advice } = error instanceof Failure ? error : new Failure(otherwise, messageOf(error));
  return { code, message, advice };
}
