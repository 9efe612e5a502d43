import type { PlanCompareElement } from "../api.ts";
import { create } from "./screen.ts";

interface Policy {
  createHTML(html: string): string;
}
declare const trustedTypes: { createPolicy(name: string, rules: Policy): Policy } | undefined;

const unchanged: Policy = { createHTML: (html) => html };
let policy: Policy | undefined;

/** The table's URL, if it is one of the proxy that served this script. HTML is taken from nowhere else. */
export function ownTable(host: PlanCompareElement) {
  const { origin, pathname } = Object.assign(create("a"), { href: host.src });
  const isOwn = !host.catalog && import.meta.url.startsWith(`${origin}/`) && /\/v1\/tables\/[^/.]+$/.test(pathname);
  return isOwn ? origin + pathname : undefined;
}

/** The table and its stylesheet, as the proxy renders them. */
export async function fetchRendered(
  host: PlanCompareElement,
  query: URLSearchParams,
): Promise<[Element, string] | undefined> {
  const table = ownTable(host);
  if (!table) return undefined;
  try {
    const reply = await fetch(`${table}/html?${query}`, { redirect: "error", signal: AbortSignal.timeout(8000) });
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
