// A merchant's pages, and a shopper who reads and presses the table, for browsers that only WebDriver reaches.
import assert from "node:assert/strict";
import { createServer, request as forward } from "node:http";
import { once } from "node:events";
import { after, before, test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { proxyOf } from "../element/shop.mjs";
import { serveStatic, until } from "../support/index.mjs";
import { openWindow } from "../support/webdriver.mjs";

/** Each page's first script. WebDriver passes on neither events nor the console, so the page keeps them. */
function watch() {
  const log = { events: [], faults: [] };
  const note = (list, entry) => {
    list.push(entry);
    document.documentElement.dataset.log = JSON.stringify(log);
  };
  for (const type of ["plans-load", "plans-error", "plans-change", "plan-select", "plan-subscribe"]) {
    addEventListener(type, ({ detail }) => note(log.events, { type, detail: { ...detail, catalog: undefined } }));
  }
  addEventListener("error", ({ message }) => note(log.faults, message));
  addEventListener("unhandledrejection", ({ reason }) => note(log.faults, `${reason}`));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => note(log.faults, `the policy refused ${blockedURI}`));
  for (const level of ["error", "warn"]) console[level] = (...parts) => note(log.faults, parts.join(" "));
}

/** Stands before the proxy, and keeps the wasm back from `hold()` until the function that it returns is called. */
async function startGate(target) {
  let held;
  const server = createServer(async (request, response) => {
    if (request.url.endsWith(".wasm")) await held;
    const onward = forward(target + request.url, { method: request.method, headers: request.headers }, (reply) => {
      reply.pipe(response.writeHead(reply.statusCode, { ...reply.headers, "cache-control": "no-store" }));
    });
    request.pipe(onward.on("error", () => response.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    hold() {
      let release;
      held = new Promise((resolve) => (release = resolve));
      return release;
    },
    stop: () => server.close().closeAllConnections(),
  };
}

function shopperIn(window) {
  const log = async () => JSON.parse(await window.evaluate(() => document.documentElement.dataset.log ?? '{"events":[],"faults":[]}'));
  /** Calls `code` with the parts of the table that match and are shown. */
  const withParts = (selector, code, ...args) =>
    window.evaluate(
      `(selector, ...args) => {
        const parts = document.querySelector("plan-compare")?.shadowRoot?.querySelectorAll(selector) ?? [];
        return (${code})([...parts].filter((part) => part.getClientRects().length), ...args);
      }`,
      selector,
      ...args,
    );
  /** Waits for a value, and on giving up says what it was instead. */
  async function sees(read, expected) {
    await until(async () => isDeepStrictEqual(await read(), expected)).catch(() => {});
    assert.deepEqual(await read(), expected);
  }
  const read = (selector) => withParts(selector, (parts) => parts.map((part) => part.textContent.replace(/\s+/g, " ").trim()));

  return {
    ...window,
    log,
    withParts,
    sees,
    read,
    shows: (prices) => sees(() => read("[part=price]"), prices),
    links: () => withParts("a[part~=cta]", (links) => links.map(({ href }) => href)),
    event: async (wanted) => (await until(async () => (await log()).events.find(({ type }) => type === wanted), wanted)).detail,
    async click(selector) {
      const centre = ([part]) => {
        const box = part?.getBoundingClientRect();
        return box && { x: box.x + box.width / 2, y: box.y + box.height / 2 };
      };
      await window.clickAt(await until(() => withParts(selector, centre), selector));
    },
  };
}

/** A proxy of the catalogs that `catalogsFor(siteUrl)` gives, and a site on another origin. */
export async function useShop(catalogsFor) {
  const site = await serveStatic({ routes: { "/watch.js": `(${watch})()`, "/pay": "<title>Pay</title>" } });
  const proxy = await proxyOf(catalogsFor(site.url));
  const gate = await startGate(proxy.url);
  after(() => Promise.all([gate.stop(), proxy.stop(), site.stop()]));
  let pages = 0;
  return {
    site,
    url: gate.url,
    holdWasm: gate.hold,
    table: (name, attributes = "") => `<plan-compare src="${gate.url}/v1/tables/${name}" ${attributes}></plan-compare>`,
    /** Publishes a page, and returns its URL. */
    page(body, csp) {
      const path = `/page-${++pages}`;
      const html = `<!doctype html><html lang="en-US"><meta charset="utf-8"><title>Shop</title><script src="/watch.js"></script>
        <script type="module" src="${gate.url}/plancompare.js"></script>${body}`;
      site.routes[path] = (_, response) =>
        response.writeHead(200, { "content-type": "text/html", ...(csp && { "content-security-policy": csp }) }).end(html);
      return site.url + path;
    },
  };
}

/** WebKitGTK's web process has been seen to crash about once in 70 loads on a busy machine. */
const CRASH = /invalid session id|session deleted|no such window/;

/** One browser for a suite. Returns a `test` whose body is given a shopper, and fails on any fault that it does not expect. */
export function useEngine(engine) {
  let window;
  before(async () => (window = await openWindow(engine)));
  after(() => window?.stop());

  async function attempt(body, expectedFault) {
    const shopper = shopperIn(window);
    await body(shopper);
    assert.deepEqual((await shopper.log()).faults.filter((fault) => !expectedFault?.test(fault)), []);
  }
  return (name, body, expectedFault) =>
    test(name, (t) =>
      attempt(body, expectedFault).catch(async (error) => {
        if (!CRASH.test(error.message)) throw error;
        t.diagnostic(`${engine} crashed, and is started once more: ${error.message}`);
        await window.stop();
        window = await openWindow(engine);
        await attempt(body, expectedFault);
      }),
    );
}
