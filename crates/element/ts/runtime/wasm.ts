import init from "#element-wasm";
import { download, shared } from "./download.ts";
import { Failure, messageOf } from "./failure.ts";

/** Compiles from bytes rather than from the response, so that the server's MIME type does not matter. */
export const loadWasm = shared(async () => {
  if (typeof WebAssembly === "undefined") throw new Failure("wasm-unsupported", "WebAssembly is not available");
  const url = new URL(ELEMENT_WASM, import.meta.url);
  const { bytes } = await download(url, "wasm-missing");
  const module = await WebAssembly.compile(bytes).catch((error: unknown) => {
    if (WebAssembly.validate(bytes)) throw new Failure("wasm-blocked", messageOf(error));
    const isWasm = String.fromCharCode(...bytes.subarray(0, 4)) === "\0asm";
    throw new Failure(isWasm ? "wasm-unsupported" : "wasm-invalid", `${url.href}: ${messageOf(error)}`);
  });
  await init({ module_or_path: module });
});
