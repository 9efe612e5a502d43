import instantiate from "#normalizer-wasm";
import { embeddedBytes } from "./embedded.ts";
import { PlanCompareError } from "./error.ts";

/** The package's `normalizer.wasm`, or where to fetch it. */
export type WasmSource = string | URL | Response | ArrayBuffer | ArrayBufferView | WebAssembly.Module;

interface NodeProcess {
  getBuiltinModule?(name: "node:fs/promises"): { readFile(file: URL): Promise<BufferSource> };
}

let loading: Promise<void> | undefined;
export let isLoaded = false;

async function download(source: WasmSource): Promise<BufferSource | WebAssembly.Module> {
  if (typeof source === "string" || source instanceof URL) {
    const embedded = embeddedBytes(source);
    if (embedded) return embedded;
    // Node's fetch reads no files. A bundler sees no import here, and so asks for no polyfill.
    const files = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule?.("node:fs/promises");
    if (files && String(source).startsWith("file:")) return files.readFile(new URL(source));
    source = await fetch(source);
  }
  if (!(source instanceof Response)) return source;
  if (!source.ok) throw new Error(`${source.url} answered HTTP ${source.status}`);
  // As bytes, it works whatever MIME type the server gave it.
  const bytes = new Uint8Array(await source.arrayBuffer());
  if (bytes[0] !== 0) throw new Error(`${source.url} is not WebAssembly; the server may have sent a page in its place`);
  return bytes;
}

async function start(source: WasmSource | Promise<WasmSource> | undefined): Promise<void> {
  try {
    await instantiate({ module_or_path: await download((await source) ?? new URL(NORMALIZER_WASM, import.meta.url)) });
    isLoaded = true;
  } catch (cause) {
    const advice = "init() also takes the URL or the bytes of plancompare/normalizer.wasm";
    const message = `cannot load plancompare's wasm: ${cause instanceof Error ? cause.message : cause}. ${advice}`;
    throw new PlanCompareError({ code: "wasm-load-failed", message, cause });
  }
}

/** Callers share one load. A failed one is forgotten, so that the next call tries again. */
export function load(source?: WasmSource | Promise<WasmSource>): Promise<void> {
  return (loading ??= start(source).catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}
