// What `cargo xtask web` supplies when it bundles this folder.

declare const NORMALIZER_WASM: string;

/** The wasm-bindgen glue of crates/wasm. */
declare module "#normalizer-wasm" {
  export default function instantiate(options: { module_or_path: BufferSource | WebAssembly.Module }): Promise<unknown>;
}
