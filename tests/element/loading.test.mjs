// Where plans come from, and what happens when they do not.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { serveStatic, startProxy, temporaryFolder } from "../support/index.mjs";
import { catalog, offer, phase, plan, saas } from "./catalogs.mjs";
import { event, hold, prices, read, shows, useShop } from "./shop.mjs";

const shop = await useShop({ saas });
const { routes } = shop.site;
const MONTHLY = ["$14", "$24.50", "$1,200"];
const from = (src) => `<plan-compare src="${src}"></plan-compare>`;
const inline = (data, attributes = "") =>
  `<plan-compare ${attributes}><script type="application/json">${JSON.stringify(data)}</script></plan-compare>`;
const problem = (status, code) => (_, response) => response.writeHead(status).end(JSON.stringify({ status, code }));
const FAILED_REQUEST = [/Failed to load resource|CORS policy|Content Security Policy/];
const downloads = (page) => page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));

const stripeReply = {
  object: "list",
  has_more: false,
  data: [
    {
      id: "price_1",
      object: "price",
      active: true,
      billing_scheme: "per_unit",
      currency: "jpy",
      nickname: "Café",
      product: "prod_1",
      type: "recurring",
      unit_amount: 1400,
      recurring: { interval: "month", interval_count: 1, usage_type: "licensed" },
    },
  ],
};

test("a catalog in a child script needs neither the normalizer nor a language file", async (t) => {
  const page = await shop.open(t, inline(saas));
  assert.deepEqual(await prices(page), MONTHLY);
  assert.deepEqual((await event(page, "plans-load")).catalog, saas);
  assert.deepEqual((await downloads(page)).filter((url) => /normalizer|\.json/.test(url)), []);
});

test("properties may be set before the element is defined, and changed after", async (t) => {
  const early = `Object.assign(document.querySelector("plan-compare"), ${JSON.stringify({ catalog: saas, period: "year" })})`;
  const page = await shop.open(t, `<plan-compare></plan-compare><script>${early}</script>`);
  assert.deepEqual(await prices(page), ["$96", "$245", "$1,200"]);
  await page.locator("plan-compare").evaluate((table, next) => (table.catalog = next), catalog([plan("a", offer(phase("3")))]));
  await shows(page, ["$3"]);
});

const utf16 = (data) => Buffer.from(`\uFEFF${JSON.stringify(data)}`, "utf16le");
for (const [name, content, expected] of [
  ["a vendor's reply", stripeReply, ["¥1,400"]],
  ["a reply in UTF-16", utf16(stripeReply), ["¥1,400"]],
  ["a reply in Windows-1252", Buffer.from(JSON.stringify(stripeReply), "latin1"), ["¥1,400"]],
  ["a reply saved with its headers", `HTTP/2 200\r\nserver: x\r\n\r\n${JSON.stringify(stripeReply)}`, ["¥1,400"]],
  ["a catalog with a byte order mark", `\uFEFF${JSON.stringify(saas)}`, MONTHLY],
]) {
  test(`src may be ${name}`, async (t) => {
    routes["/saved.json"] = content;
    assert.deepEqual(await prices(await shop.open(t, from("/saved.json"))), expected);
  });
}

test("a slow source shows the loading state, and cannot overwrite a later one", async (t) => {
  routes["/slow.json"] = catalog([plan("slow", offer(phase("1")))]);
  routes["/quick.json"] = saas;
  let release;
  const prepare = async (page) => (release = await hold(page, "**/slow.json"));
  const page = await shop.open(t, from("/slow.json"), { prepare, until: null });
  await page.getByRole("progressbar").waitFor();
  await page.waitForFunction(() => performance.getEntriesByType("resource").some(({ name }) => name.endsWith(".wasm")));
  await page.locator("plan-compare").evaluate((table) => (table.src = "/quick.json"));
  await shows(page, MONTHLY);
  const arrived = page.waitForEvent("requestfinished");
  release();
  await arrived;
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, ["$96", "$245", "$1,200"]);
});

test("plans that are not on sale leave the empty state", async (t) => {
  const retired = [{ status: "inactive" }, { availableUntil: "2001-01-01" }];
  const page = await shop.open(t, inline(catalog(retired.map((rest, id) => plan(`${id}`, offer(phase("1")), rest)))));
  assert.deepEqual(await read(page.locator("[part=empty]")), ["No plans are on sale at the moment."]);
});

test("a bad plan is reported, and the others stand", async (t) => {
  const page = await shop.open(t, inline(catalog([...saas.plans, { id: "broken", offers: 7 }])));
  assert.deepEqual(await prices(page), MONTHLY);
  const { code, message } = await event(page, "plans-error");
  assert.equal(code, "plans-skipped");
  assert.match(message, /plans\[5\]/);
});

test("an id that fits two plans marks neither", async (t) => {
  const twins = ["a", "b"].map((source) => plan("pro", offer(phase("1")), { source }));
  const page = await shop.open(t, inline(catalog(twins), 'current="pro"'));
  assert.equal((await event(page, "plans-error")).code, "ambiguous-plan");
  assert.deepEqual(await read(page.locator(".cta")), ["Subscribe", "Subscribe"]);
});

test("prices past the proxy's max_stale say so, before the wasm and after", async (t) => {
  const file = join(temporaryFolder({ "plans.json": saas }), "plans.json");
  const proxy = await startProxy(`[sources.own]
    file = ${JSON.stringify(file)}
    refresh = "1s"
    max_stale = "2s"
    [tables.main]
    sources = ["own"]`);
  t.after(proxy.stop);
  writeFileSync(file, "The vendor is having a bad hour");
  const src = `${proxy.url}/v1/tables/main`;
  let staleSince;
  while (!({ staleSince } = await (await fetch(src)).json()).staleSince) await sleep(100);
  const day = new Date(staleSince).toLocaleDateString("en-US", { dateStyle: "medium", timeZone: "UTC" });
  const notice = [`These prices were last confirmed on ${day} and may have changed.`];

  let release;
  const prepare = async (page) => (release = await hold(page, "**/*.wasm"));
  const head = shop.script.replace(shop.proxy.url, proxy.url);
  const page = await shop.open(t, from(src), { head, prepare, until: null });
  await shows(page, MONTHLY);
  assert.deepEqual(await read(page.locator("[part=notice]")), notice);
  release();
  await event(page, "plans-load");
  assert.deepEqual(await read(page.locator("[part=notice]")), notice);
});

const answer = (pattern, reply) => (page) => page.route(pattern, (route) => route.fulfill(reply), { times: 1 });
const advices = new Set();
for (const [expected, content, prepare] of [
  ["not-found", undefined],
  ["http", problem(500)],
  ["not-ready", problem(503, "not-ready")],
  ["network", (request) => request.socket.destroy()],
  ["not-json", "<!doctype html><title>Home</title>"],
  ["invalid-catalog", '{"schemaVersion": 1, "plans": ['],
  ["wasm-missing", saas, answer("**/*.wasm", { status: 404 })],
  ["wasm-invalid", saas, answer("**/*.wasm", { body: "<!doctype html>" })],
  ["script-missing", saas, answer("**/runtime-*.js", { status: 404 })],
  ["normalizer-missing", stripeReply, answer("**/normalizer-*.js", { status: 404 })],
]) {
  test(`${expected} has advice of its own, and can be retried`, async (t) => {
    routes["/flaky.json"] = content;
    const page = await shop.open(t, from("/flaky.json"), { prepare, until: "plans-error", expectConsole: FAILED_REQUEST });
    const { code, advice } = await event(page, "plans-error");
    assert.equal(code, expected);
    assert.ok(advice && !advices.has(advice));
    advices.add(advice);

    routes["/flaky.json"] = content === stripeReply ? content : saas;
    await page.getByRole("button", { name: "Try again" }).click();
    await shows(page, content === stripeReply ? ["¥1,400"] : MONTHLY);
  });
}

test("a missing CORS header, a policy and a closed port are told apart", async (t) => {
  const other = await serveStatic({ routes: { "/plans.json": saas } });
  t.after(other.stop);
  const cause = async (csp) => {
    const page = await shop.open(t, from(`${other.url}/plans.json`), { csp, until: null, expectConsole: FAILED_REQUEST });
    return (await event(page, "plans-error")).code;
  };
  assert.equal(await cause(), "cors");
  assert.equal(await cause(`connect-src ${shop.proxy.url}`), "csp");
  other.routes["/plans.json"] = (request) => request.socket.destroy();
  assert.equal(await cause(), "network");
});

test("a bad URL, a silent server and a browser without wasm are told apart", async (t) => {
  routes["/silent.json"] = () => {};
  const cause = async (body, script = "") => {
    const page = await shop.open(t, body, { prepare: (it) => it.addInitScript(script), until: null });
    return (await event(page, "plans-error")).code;
  };
  assert.equal(await cause(from("https://")), "bad-url");
  assert.equal(await cause(from("/silent.json"), "AbortSignal.timeout = AbortSignal.timeout.bind(AbortSignal, 200)"), "timeout");
  assert.equal(await cause(inline(saas), "delete globalThis.WebAssembly"), "wasm-unsupported");
});

test("a page opened from a file is told to use a server", async (t) => {
  const file = join(temporaryFolder({ "plans.json": saas }), "index.html");
  writeFileSync(file, shop.script + from("plans.json"));
  const page = await shop.open(t, "", { until: null, expectConsole: [/file:/] });
  await page.goto(pathToFileURL(file).href);
  assert.equal((await event(page, "plans-error")).code, "file-page");
});

test("a table that failed offline loads when the device is back", async (t) => {
  routes["/later.json"] = saas;
  const page = await shop.open(t, inline(catalog([])), { expectConsole: FAILED_REQUEST });
  await page.context().setOffline(true);
  await page.locator("plan-compare").evaluate((table) => (table.src = "/later.json"));
  assert.equal((await event(page, "plans-error")).code, "offline");
  await page.context().setOffline(false);
  await shows(page, MONTHLY);
});
