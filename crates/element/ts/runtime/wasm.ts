import init from "#element-wasm";
import { download, shared } from "./download.ts";
import { Failure, messageOf } from "./failure.ts";

const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

/** Compiles from bytes rather than from the response, so that the server's MIME type does not matter. */
export const loadWasm = shared(async () => {
  if (typeof WebAssembly === "undefined") throw new Failure("wasm-unsupported", "WebAssembly is not available");
  const url = new URL(ELEMENT_WASM, import.meta.url);
  const { bytes } = await download(url, "wasm-missing");
  try {
    await init({ module_or_path: await WebAssembly.compile(bytes) });
  } catch (error) {
    const isWasm = String.fromCharCode(...bytes.subarray(0, 4)) === "\0asm";
    if (!isWasm) throw new Failure("wasm-invalid", `${url.href}: ${messageOf(error)}`);
    // Only a policy refuses the empty module. It is instantiated, since WebKit lets anything compile.
    const cause = await WebAssembly.instantiate(EMPTY_MODULE).then(
      () => "wasm-unsupported" as const,
      () => "wasm-blocked" as const,
    );
    throw new Failure(cause, messageOf(error));
  }
});
