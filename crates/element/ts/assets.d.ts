// `cargo xtask web` replaces these with the URLs of hashed files, relative to the bundle being built.
// Use them as `import(NAME)` or `new URL(NAME, import.meta.url)`: users' bundlers follow no other form.

/** The module built from runtime.ts. Only the shell knows it. */
declare const RUNTIME_JS: string;
declare const ELEMENT_WASM: string;
/** The npm package's main entry. */
declare const NORMALIZER_JS: string;

declare module "#locales" {
  /** The interface text of each language. */
  const locales: Readonly<Record<string, URL>>;
  export default locales;
}

/** A style sheet from crates/ui/styles, as minified text. */
declare module "#styles/*" {
  const css: string;
  export default css;
}
