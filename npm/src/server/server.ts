// `plancompare/server` in Node. The wasm and the element's files are inside this module, so that no bundler has to find them.
import { wasm, webFiles } from "#server-files";
import { PlanCompareError } from "../error.ts";
import { type Platform, handlerOn } from "./server-handler.ts";
import type { Handler, HandlerOptions } from "./server-types.ts";

export { PlanCompareError };
export type * from "./server-types.ts";

interface Builtins {
  "node:zlib": { brotliDecompressSync(compressed: Uint8Array): Uint8Array };
  "node:buffer": { Buffer: { from(text: string, encoding: "base64"): Uint8Array } };
}

/** A bundler sees no import here, and so asks for no polyfill. */
function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: Name): Builtins[Name] } };
  const found = process?.getBuiltinModule?.(name);
  if (found) return found;
  const message =
    "plancompare/server holds your vendors' keys, and runs only on a server: Node.js 20.16 or later, or Cloudflare Workers. " +
    'In a page, import "plancompare/element".';
  throw new PlanCompareError({ code: "not-a-server", message });
}

function node(): Platform {
  const [zlib, { Buffer }] = [builtin("node:zlib"), builtin("node:buffer")];
  const unpack = (text: string) => zlib.brotliDecompressSync(Buffer.from(text, "base64"));
  return {
    wasm: () => unpack(wasm),
    webFiles: () => Object.entries(webFiles).map(([path, text]) => [path, unpack(text)]),
    addressHeader: "x-forwarded-for",
  };
}

/**
 * The proxy's job, inside your own server. It reads nothing from a vendor until the first request.
 * A bad config, or a secret that is not set, throws at once with the line and the fix.
 */
export function createHandler(options: HandlerOptions): Handler {
  return handlerOn(node(), options);
}
