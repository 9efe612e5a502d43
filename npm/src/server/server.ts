// `plancompare/server` in Node. The wasm and the element's files are inside this module, so that no bundler has to find them.
import { wasm, webFiles } from "#server-files";
import { PlanCompareError } from "../error.ts";
import { type Platform, handlerOn } from "./server-handler.ts";
import type { Handler, HandlerOptions } from "./server-types.ts";

export { PlanCompareError };
export type * from "./server-types.ts";

interface Zlib {
  brotliCompressSync(plain: Uint8Array, options: { params: Record<number, number> }): Uint8Array;
  brotliDecompressSync(compressed: Uint8Array): Uint8Array;
  gzipSync(plain: Uint8Array): Uint8Array;
  gunzipSync(compressed: Uint8Array): Uint8Array;
  constants: { BROTLI_PARAM_QUALITY: number };
}

interface Builtins {
  "node:zlib": Zlib;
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
  const zlib = builtin("node:zlib");
  const decode = (text: string) => builtin("node:buffer").Buffer.from(text, "base64");
  return {
    wasm: () => zlib.brotliDecompressSync(decode(wasm)),
    webFiles: () =>
      Object.entries(webFiles).flatMap(([path, text]): [string, Uint8Array][] => {
        const compressed = decode(text);
        return [[`${path}.br`, compressed], [path, zlib.brotliDecompressSync(compressed)]];
      }),
    addressHeader: "x-forwarded-for",
    zlib: {
      brotli: (plain, quality) => zlib.brotliCompressSync(plain, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: quality } }),
      gzip: (plain) => zlib.gzipSync(plain),
      gunzip: (compressed) => zlib.gunzipSync(compressed),
    },
  };
}

/**
 * The proxy's job, inside your own server. It reads nothing from a vendor until the first request.
 * A bad config, or a secret that is not set, throws at once with the line and the fix.
 */
export function createHandler(options: HandlerOptions): Handler {
  return handlerOn(node(), options);
}
