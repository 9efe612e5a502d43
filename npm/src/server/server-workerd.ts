// `plancompare/server` in a Cloudflare Worker, which cannot compile wasm from bytes.
import { webFiles } from "#server-files";
import wasm from "./server.wasm";
import { type Platform, handlerOn } from "./server-handler.ts";
import type { Handler, HandlerOptions } from "./server-types.ts";

export { PlanCompareError } from "../error.ts";

function decode(text: string): Uint8Array {
  const { fromBase64 } = Uint8Array as { fromBase64?(text: string): Uint8Array };
  return fromBase64?.call(Uint8Array, text) ?? Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

const workerd: Platform = {
  wasm: () => wasm,
  webFiles: () => Object.entries(webFiles).map(([path, text]) => [path, decode(text)]),
  addressHeader: "cf-connecting-ip",
};

export function createHandler(options: HandlerOptions): Handler {
  return handlerOn(workerd, options);
}
