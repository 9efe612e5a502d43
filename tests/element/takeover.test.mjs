// The proxy's HTML comes first, and the wasm takes over from it, or never does.
import assert from "node:assert/strict";
import test from "node:test";
import { saas, seats } from "./catalogs.mjs";
import { card, event, hold, prices, read, shows, useShop } from "./shop.mjs";

const shop = await useShop({ saas, seats });
const MONTHLY = ["$14", "$24.50", "$1,200"];
const YEARLY = ["$96", "$245", "$1,200"];

/** Opens a page whose wasm arrives only when `takeOver` is called. */
async function openEarly(t, body, options) {
  let release;
  const prepare = async (page) => (release = await hold(page, "**/*.wasm"));
  const page = await shop.open(t, body, { prepare, until: null, ...options });
  await page.locator("[part=price]").first().waitFor();
  return { page, release, takeOver: () => (release(), event(page, "plans-load")) };
}

const focused = (page) => page.locator("plan-compare").evaluate((table) => table.shadowRoot.activeElement?.id);

async function declarative(query = "") {
  const html = await (await fetch(`${shop.proxy.url}/v1/tables/saas/html${query}`)).text();
  return `<template shadowrootmode="open">${html}</template>`;
}

test("only the shell and the HTML come before the first price, and the page below stays still", async (t) => {
  function watch() {
    globalThis.shift = 0;
    new PerformanceObserver((list) => {
      for (const { value } of list.getEntries()) globalThis.shift += value;
    }).observe({ type: "layout-shift", buffered: true });
  }
  let release;
  const prepare = async (page) => {
    await page.addInitScript(watch);
    release = await hold(page, (url) => url.origin === shop.proxy.url && !/plancompare\.js$|html$/.test(url.pathname));
  };
  const body = `<style>plan-compare { display: block; min-height: 36rem }</style>${shop.table("saas")}<p>Small print</p>`;
  const page = await shop.open(t, body, { prepare, until: null, viewport: { width: 1280, height: 1000 } });
  await shows(page, MONTHLY);
  release();
  await event(page, "plans-load");
  await page.evaluate(() => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume))));
  assert.equal(await page.evaluate(() => globalThis.shift), 0);
});

for (const layout of ["cards", "matrix", "page"]) {
  test(`nothing moves when the wasm takes over the ${layout}`, async (t) => {
    const { page, takeOver } = await openEarly(t, shop.table("saas", `layout="${layout}" period="year"`));
    const boxes = () =>
      page.locator("[part]").evaluateAll((parts) => parts.map((part) => JSON.stringify(part.getBoundingClientRect())));
    const before = await boxes();
    const painted = await page.locator("[part=price]").first().elementHandle();
    await takeOver();
    assert.equal(await painted.evaluate((price) => price.isConnected), false);
    assert.deepEqual(await boxes(), before);
  });
}

test("a choice, an open schedule and the focus outlive the takeover", async (t) => {
  const { page, takeOver } = await openEarly(t, shop.table("saas"));
  await card(page, "pro-m").getByText("What you will pay").click();
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, YEARLY);
  await takeOver();
  assert.deepEqual(await prices(page), YEARLY);
  assert.equal(await focused(page), "period-year");
  await card(page, "pro-y").getByText("First year").waitFor();
});

test("typing goes on across the takeover", async (t) => {
  const { page, takeOver } = await openEarly(t, shop.table("seats"));
  await page.getByLabel("Quantity").fill("2");
  await takeOver();
  await page.keyboard.type("0");
  await shows(page, ["$250", "$85", "$80", "$40"]);
});

test("a press before the takeover and a release after it make a click", async (t) => {
  const { page, release } = await openEarly(t, shop.table("saas"));
  await card(page, "pro-m").getByRole("link").hover();
  await page.mouse.down();
  // The wasm has drawn its own table, out of sight, once it has given a card its id.
  await page.evaluate(() => {
    const { setAttribute } = Element.prototype;
    Element.prototype.setAttribute = function (name, value) {
      globalThis.drawn ||= name === "data-plan-id";
      setAttribute.call(this, name, value);
    };
  });
  release();
  await page.waitForFunction(() => globalThis.drawn);
  await page.mouse.up();
  await page.waitForURL("https://pay.example/pro-m");
});

test("an early selection has its offer, and can be cancelled", async (t) => {
  const { page } = await openEarly(t, shop.table("saas"));
  await page.evaluate(() => document.addEventListener("plan-select", (select) => select.preventDefault()));
  await card(page, "pro-m").getByRole("link").click();
  assert.deepEqual((await event(page, "plan-select")).offer, saas.plans[2].offers[0]);
  assert.deepEqual(await prices(page), MONTHLY);
});

const policy = (extra) =>
  `default-src 'none'; script-src ${shop.proxy.url} ${extra}; connect-src ${shop.proxy.url}; ` +
  "require-trusted-types-for 'script'; trusted-types plancompare";

test("a strict policy leaves both renderings styled", async (t) => {
  const { page, takeOver } = await openEarly(t, shop.table("saas"), { csp: policy("'wasm-unsafe-eval'") });
  const radius = () => card(page, "pro-m").evaluate((plan) => getComputedStyle(plan).borderRadius);
  assert.equal(await radius(), "16px");
  await takeOver();
  assert.equal(await radius(), "16px");
});

test("where the policy blocks wasm, prices, controls and links still work", async (t) => {
  const page = await shop.open(t, shop.table("saas"), { csp: policy(""), until: "plans-error" });
  const { code, advice } = await event(page, "plans-error");
  assert.equal(code, "wasm-blocked");
  assert.match(advice, /'wasm-unsafe-eval'/);
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, YEARLY);
  await card(page, "pro-y").getByRole("link").click();
  await page.waitForURL("https://pay.example/pro-y");
});

test("the wasm may have any MIME type", async (t) => {
  const prepare = (page) =>
    page.route("**/*.wasm", async (route) => route.fulfill({ response: await route.fetch(), contentType: "text/html" }));
  assert.deepEqual(await prices(await shop.open(t, shop.table("saas"), { prepare })), MONTHLY);
});

test("a shell whose release's assets are gone still shows and switches prices", async (t) => {
  const prepare = (page) => page.route("**/assets/**", (route) => route.fulfill({ status: 404 }));
  const page = await shop.open(t, shop.table("saas"), { prepare, until: "plans-error", expectConsole: [/404/] });
  assert.equal((await event(page, "plans-error")).code, "script-missing");
  assert.deepEqual(await prices(page), MONTHLY);
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, YEARLY);
});

test("a declarative shadow root shows prices and links with no script, and no dead control", async (t) => {
  const body = `<plan-compare>${await declarative("?period=year")}</plan-compare>`;
  const page = await shop.open(t, body, { javaScriptEnabled: false, until: null });
  assert.deepEqual(await prices(page), YEARLY);
  assert.equal(await page.locator("[part=controls]").isVisible(), false);
  assert.equal(await card(page, "pro-y").getByRole("link").getAttribute("href"), "https://pay.example/pro-y");
});

test("a declarative shadow root is taken over from a static catalog", async (t) => {
  shop.site.routes["/saas.json"] = saas;
  const page = await shop.open(t, `<plan-compare src="/saas.json">${await declarative()}</plan-compare>`);
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, YEARLY);
});

test("a declarative table whose wasm fails keeps its prices, even after a choice", async (t) => {
  shop.site.routes["/saas.json"] = saas;
  let fail;
  const failing = new Promise((resolve) => (fail = resolve));
  const prepare = (page) => page.route("**/*.wasm", (route) => failing.then(() => route.fulfill({ body: "" })));
  const body = `<plan-compare src="/saas.json">${await declarative()}</plan-compare>`;
  const page = await shop.open(t, body, { prepare, until: null });
  await page.getByRole("radio", { name: "Yearly" }).check();
  fail();
  await event(page, "plans-error");
  assert.deepEqual(await prices(page), MONTHLY);
  assert.equal(await page.locator("[part=controls]").isVisible(), false);
});

test("HTML is not taken from another origin than the script's", async (t) => {
  shop.site.routes["/v1/tables/main"] = saas;
  shop.site.routes["/v1/tables/main/html"] = "<style>p{}</style><p part=name>Forged</p>";
  const page = await shop.open(t, '<plan-compare src="/v1/tables/main"></plan-compare>');
  assert.deepEqual(await read(page.locator("[part=name]")), ["Starter", "Pro", "Scale"]);
  assert.ok(!shop.site.requests.includes("/v1/tables/main/html"));
});
