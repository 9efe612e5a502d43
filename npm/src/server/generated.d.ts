// What `cargo xtask package` supplies when it bundles this folder.

/** The wasm-bindgen glue of crates/server. */
declare module "#server-wasm" {
  type WaitUntil = ((work: Promise<unknown>) => void) | undefined;
  export function initSync(options: { module: WebAssembly.Module | Uint8Array }): unknown;
  export class Handler {
    constructor(setup: object);
    fetch(
      method: string,
      path: string,
      headers: string,
      body: ReadableStream | null,
      address: string | undefined,
      waitUntil: WaitUntil,
    ): Promise<[status: number, headers: string, body: Uint8Array<ArrayBuffer>]>;
    catalog(table: string, waitUntil: WaitUntil): Promise<string>;
    html(table: string, attributes: string[], waitUntil: WaitUntil): Promise<string>;
    refresh(waitUntil: WaitUntil): Promise<void>;
    status(): string;
  }
}

/** In base64: after Brotli for Node, and plain for a Worker. */
declare module "#server-files" {
  export const wasm: string;
  export const webFiles: Record<string, string>;
}

declare module "*/server.wasm" {
  const module: WebAssembly.Module;
  export default module;
}
