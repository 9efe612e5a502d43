// What `cargo xtask web` supplies when it bundles this folder.

declare const NORMALIZER_WASM: string;

/** The wasm-bindgen glue of crates/wasm. */
declare module "#normalizer-wasm" {
  export default function instantiate(options: { module_or_path: BufferSource | WebAssembly.Module }): Promise<unknown>;
  export function normalize(inputs: Uint8Array[], options: object): import("./model.ts").Catalog;
  export function compare(catalog: Uint8Array[], options: object): import("./model.ts").Comparison;
  export function quote(catalog: Uint8Array[], options: object): import("./model.ts").Quote;
  export function diff(before: Uint8Array[], after: Uint8Array[], options: object): import("./model.ts").Diff;
}
