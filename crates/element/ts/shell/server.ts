import type { PlanCompareElement } from "../api.ts";
import { create } from "./screen.ts";

interface Policy {
  createHTML(html: string): string;
}
declare const trustedTypes: { createPolicy(name: string, rules: Policy): Policy } | undefined;

declare global {
  interface ImportMeta {
    /** `plancompare export` adds this to its copy of the shell. It names only files that it wrote beside that. */
    findDrawing?: (src: string, query: URLSearchParams) => string | undefined;
  }
}

const unchanged: Policy = { createHTML: (html) => html };
let policy: Policy | undefined;

const sourceOf = (host: PlanCompareElement) => Object.assign(create("a"), { href: host.src });

/** The table's URL, if it is one of the proxy that served this script. */
export function ownTable(host: PlanCompareElement) {
  const { origin, pathname } = sourceOf(host);
  const isOwn = !host.catalog && import.meta.url.startsWith(`${origin}/`) && /\/v1\/tables\/[^/.]+$/.test(pathname);
  return isOwn ? origin + pathname : undefined;
}

/** The table and its stylesheet, from the proxy or the export that served this script. HTML is taken from nowhere else. */
export async function fetchRendered(
  host: PlanCompareElement,
  query: URLSearchParams,
): Promise<[Element, string] | undefined> {
  const table = ownTable(host);
  const url = table ? `${table}/html?${query}&periods=all` : !host.catalog && import.meta.findDrawing?.(sourceOf(host).href, query);
  if (!url) return undefined;
  try {
    const reply = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(8000) });
    // The stylesheet is adopted rather than inserted: a strict policy refuses <style>.
    const [, css, html] = /^<style>(.*?)<\/style>(.*)/s.exec(await reply.text()) ?? [];
    if (!reply.ok || !css || !html) return undefined;
    policy ??= typeof trustedTypes === "undefined" ? unchanged : trustedTypes.createPolicy("plancompare", unchanged);
    const view = create("div");
    view.innerHTML = policy.createHTML(html);
    return [view, css];
  } catch {
    // The runtime loads the catalog next, and finds the cause if that fails too.
    return undefined;
  }
}
