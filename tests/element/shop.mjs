import assert from "node:assert/strict";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { serveStatic, startProxy, useBrowser } from "../support/index.mjs";

const EVENTS = ["plans-load", "plans-error", "plans-change", "plan-select", "plan-subscribe"];

/** Starts a proxy with a table for each catalog. */
export function proxyOf(catalogs) {
  const names = Object.keys(catalogs);
  const config = names.map((name) => `[sources.${name}]\nfile = "${name}.json"\n[tables.${name}]\nsources = ["${name}"]\n`);
  const files = Object.fromEntries(names.map((name) => [`${name}.json`, catalogs[name]]));
  return startProxy(config.join("\n"), { files });
}

/** Notes each of the element's events in the page's `events`. */
export function recordEvents(page) {
  return page.addInitScript((types) => {
    globalThis.events = [];
    for (const type of types) addEventListener(type, ({ detail }) => globalThis.events.push({ type, detail }));
  }, EVENTS);
}

/** Waits for the `nth` event of a type, and returns its detail. */
export async function event(page, type, nth = 1) {
  const found = await page.waitForFunction(
    ([wanted, index]) => globalThis.events.filter((each) => each.type === wanted)[index],
    [type, nth - 1],
    { polling: 25 },
  );
  return (await found.jsonValue()).detail;
}

/** What a shopper reads, with every kind of space as one plain space. */
export async function read(locator) {
  return (await locator.allInnerTexts()).map((text) => text.replaceAll(/\s+/g, " ").trim());
}

export const prices = (page) => read(page.locator("[part~=price]"));
export const card = (page, id) => page.locator(`[part~=plan][data-plan-id="${id}"]`);

/** Waits for these texts, and on giving up says which were there instead. */
export async function reads(locator, expected) {
  const deadline = Date.now() + 60_000;
  while (!isDeepStrictEqual(await read(locator), expected) && Date.now() < deadline) await sleep(20);
  assert.deepEqual(await read(locator), expected);
}

export const shows = (page, expected) => reads(page.locator("[part~=price]"), expected);

/** Holds back the requests that match, until the returned function is called. */
export async function hold(page, pattern) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

/** A proxy of these catalogs, a merchant's site on another origin, and a browser, for one test file. */
export async function useShop(catalogs) {
  const browser = useBrowser();
  const [proxy, site] = await Promise.all([proxyOf(catalogs), serveStatic()]);
  after(() => Promise.all([proxy.stop(), site.stop()]));
  const script = `<script type="module" src="${proxy.url}/plancompare.js"></script>`;
  let pages = 0;

  return {
    proxy,
    site,
    script,
    table: (name, attributes = "") => `<plan-compare src="${proxy.url}/v1/tables/${name}" ${attributes}></plan-compare>`,

    /** Opens a page of the site. `prepare` runs before it loads; `until` is the event to wait for, or null. */
    async open(t, body, { head = script, lang = "en", csp, prepare, until = "plans-load", ...options } = {}) {
      const path = `/page-${++pages}`;
      const html = `<!doctype html><html lang="${lang}"><meta charset="utf-8"><title>Shop</title>${head}
        <main><h1>Pricing</h1><h2>Plans</h2>${body}</main>`;
      site.routes[path] = (_, response) =>
        response.writeHead(200, { "content-type": "text/html", ...(csp && { "content-security-policy": csp }) }).end(html);
      const page = await browser.page(t, options);
      await recordEvents(page);
      await page.route("https://pay.example/**", (route) => route.fulfill({ contentType: "text/html", body: "Pay" }));
      await prepare?.(page);
      await page.goto(site.url + path);
      if (until) await event(page, until);
      return page;
    },
  };
}
