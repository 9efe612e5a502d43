import type { Catalog } from "../../../../npm/src/model.ts";
import type { PlanCompareElement } from "../api.ts";
import { download, shared } from "./download.ts";
import { Failure, messageOf } from "./failure.ts";

type Normalizer = typeof import("../../../../npm/src/index.ts");

let failures = 0;

const loadNormalizer = shared(async () => {
  try {
    const normalizer = (await (failures
      ? import(/* @vite-ignore */ /* webpackIgnore: true */ [NORMALIZER_JS, failures].join("?retry="))
      : import(NORMALIZER_JS))) as Normalizer;
    await normalizer.default();
    return normalizer;
  } catch (error) {
    failures++;
    throw new Failure("normalizer-missing", messageOf(error));
  }
});

/** A catalog that is not yet checked, as text and as objects. */
export interface Plans {
  json: string;
  catalog: Catalog;
  /** Where the proxy's CDN places the shopper. */
  country?: string | null;
}

/** Undefined while the element has been given no plans. */
export async function loadPlans(host: PlanCompareElement): Promise<Plans | undefined> {
  if (host.src && !host.catalog) {
    const { bytes, headers } = await download(resolve(host.src), "not-found");
    return { ...(await read(bytes)), country: headers.get("plancompare-country") };
  }
  const input = await ownInput(host);
  return input === undefined ? undefined : read(input);
}

async function read(input: string | Uint8Array): Promise<Plans> {
  const text = typeof input === "string" ? input : decode(input);
  const ready = text === undefined ? undefined : asCatalog(text);
  if (ready) return ready;
  if (text?.trimStart().startsWith("<")) throw new Failure("not-json", "Expected plans as JSON, but got HTML");
  // A vendor's reply, or a file saved in some other way: the normalizer reads it or says what is wrong.
  const catalog = (await loadNormalizer()).normalize(input);
  return { json: JSON.stringify(catalog), catalog };
}

async function ownInput(host: PlanCompareElement): Promise<string | Uint8Array | undefined> {
  const { catalog } = host;
  if (catalog instanceof ArrayBuffer) return new Uint8Array(catalog);
  if (typeof catalog === "string" || catalog instanceof Uint8Array) return catalog;
  if (catalog) return JSON.stringify(catalog);
  if (document.readyState === "loading") {
    await new Promise((resume) => document.addEventListener("DOMContentLoaded", resume, { once: true }));
  }
  return host.querySelector(':scope > script[type="application/json"]')?.textContent ?? undefined;
}

export function resolve(src: string): URL {
  try {
    return new URL(src, document.baseURI);
  } catch {
    throw new Failure("bad-url", `${src} is not a URL`);
  }
}

function decode(bytes: Uint8Array) {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function asCatalog(json: string): Plans | undefined {
  try {
    const catalog = JSON.parse(json) as Catalog;
    return "schemaVersion" in catalog ? { json, catalog } : undefined;
  } catch {
    return undefined;
  }
}
