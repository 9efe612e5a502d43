// The examples of `plancompare/server`, built from the packed tarball in a folder outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { event, hold, recordEvents } from "../element/shop.mjs";
import { freePort, tarball, useBrowser } from "../support/index.mjs";
import { startRelay, startStandIns } from "../support/stand-ins.mjs";
import { bundleWorker, startWorker } from "../support/workerd.mjs";
import { copyExamples, run } from "./outside.mjs";

const browser = useBrowser();
const folder = join(copyExamples(), "server");
const tool = (name) => join(folder, "node_modules/.bin", name);
let demo, relay;

before(async () => {
  demo = await startStandIns();
  relay = await startRelay(demo.stripe.baseUrl);
  Object.assign(process.env, { STRIPE_API_KEY: demo.stripe.key, NEXT_TELEMETRY_DISABLED: "1", ASTRO_TELEMETRY_DISABLED: "1" });
  const config = join(folder, "config.js");
  writeFileSync(config, readFileSync(config, "utf8").replace('vendor = "stripe"', `$&\nbase_url = "${relay.url}"`));
  await run(folder, "npm", "ci", "--ignore-scripts", "--include=dev");
  await run(folder, "npm", "install", "--ignore-scripts", "--include=dev", tarball);
});
after(() => Promise.all([demo.stop(), relay.stop()]));

async function listen(handle) {
  const server = createServer(handle);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** Starts a server that takes its port from the environment or as `$PORT`, and waits until it answers. */
async function start(t, example, program, ...args) {
  const port = await freePort();
  const env = { ...process.env, PORT: port, HOST: "127.0.0.1", NODE_TEST_CONTEXT: undefined };
  const child = spawn(program, args.map((it) => it.replace("$PORT", port)), { cwd: join(folder, example), env, stdio: ["ignore", "ignore", "inherit"] });
  t.after(() => child.kill("SIGKILL"));
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(`${url}/plans/healthz`).then((reply) => reply.ok, () => false))) {
    assert.equal(child.exitCode, null, `${example} stopped`);
    await sleep(100);
  }
  return url;
}

/** The page has its prices before any script runs, its switch works, and all of that took one read. */
async function assertLivePrices(t, url, options) {
  relay.reads = 0;
  const pages = await Promise.all(Array.from({ length: 10 }, async () => (await fetch(url)).text()));
  for (const page of pages) assert.match(page, /<template shadowrootmode="open">.*part="price"/s);
  assert.ok(!pages[0].includes(demo.stripe.key));

  const page = await browser.page(t, options);
  await recordEvents(page);
  await page.goto(url);
  const periods = page.locator('[part~="period"]');
  await periods.filter({ hasText: "month" }).first().waitFor();
  await event(page, "plans-load");
  await page.getByText("Yearly").first().click();
  await periods.filter({ hasText: "year" }).first().waitFor();
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: "{" };
  assert.equal((await fetch(`${url}/plans/v1/tables/main/subscriptions`, post)).status, 400);
  assert.equal(relay.reads, 1);
}

/** The page called `init()` on the server, and its table keeps its catalog and its listener through hydration. */
async function assertOwnCheckout(t, url) {
  const page = await browser.page(t);
  await recordEvents(page);
  const wasm = page.waitForResponse(/element.*\.wasm$/);
  await page.goto(`${url}/own-checkout`);
  await Promise.all([wasm, event(page, "plans-load")]);
  const cards = page.locator('[part~="plan"]');
  assert.equal(await page.locator("h1").innerText(), `Choose from ${await cards.count()} plans`);
  const card = cards.filter({ has: page.locator("[data-checkout]") }).first();
  await card.locator('[part~="cta"]').click();
  await page.getByText(`Picked ${await card.getAttribute("data-plan-id")}`).waitFor();
  assert.deepEqual(await page.locator('[part~="outcome"]:not(:empty)').allInnerTexts(), []);
}

/** After a navigation by script, the server's markup shows without waiting for the wasm, which then takes over. */
async function assertNavigation(t, url) {
  const page = await browser.page(t);
  await recordEvents(page);
  const release = await hold(page, "**/*.wasm");
  await page.goto(`${url}/own-checkout`);
  await page.getByRole("progressbar").waitFor();
  await page.getByRole("link", { name: "Pay with Stripe" }).click();
  await page.locator('[part~="price"]').first().waitFor();
  assert.equal(await page.evaluate(() => performance.getEntriesByType("navigation")[0].name), `${url}/own-checkout`);
  release();
  await event(page, "plans-load");
  await page.getByText("Yearly").first().click();
  await page.locator('[part~="period"]', { hasText: "year" }).first().waitFor();
}

test("plain Node", async (t) => assertLivePrices(t, await start(t, "node", "node", "index.js")));

for (const bundler of ["turbopack", "webpack"]) {
  test(`Next.js with ${bundler} and no config`, async (t) => {
    rmSync(join(folder, "next/.next"), { recursive: true, force: true });
    await run(join(folder, "next"), tool("next"), "build", `--${bundler}`);
    const url = await start(t, "next", tool("next"), "start", "--hostname", "127.0.0.1");
    for (const check of [assertLivePrices, assertOwnCheckout, assertNavigation]) await check(t, url);
  });
}

test("Astro", async (t) => {
  await run(join(folder, "astro"), tool("astro"), "build");
  await assertLivePrices(t, await start(t, "astro", "node", "dist/server/entry.mjs"));
});

test("astro dev", async (t) => {
  // The toolbar, like the update check, asks the internet for news.
  for (const preference of ["devToolbar", "checkUpdates"]) await run(join(folder, "astro"), tool("astro"), "preferences", "disable", preference);
  const url = await start(t, "astro", tool("astro"), "dev", "--host", "127.0.0.1", "--port", "$PORT");
  await assertLivePrices(t, url, { expectConsole: [/^debug: \[vite\] connect/] });
});

test("a Cloudflare Worker with a KV store, in workerd", async (t) => {
  const values = new Map();
  // workerd's KV binding speaks this to whatever keeps the namespace.
  const kv = await listen(async (request, response) => {
    if (request.method === "PUT") values.set(request.url, await text(request));
    response.writeHead(values.has(request.url) ? 200 : 404).end(request.method === "GET" ? values.get(request.url) : "");
  });
  t.after(() => kv.close().closeAllConnections());
  const bundle = bundleWorker(folder, "worker/index.js");
  const options = { env: { STRIPE_API_KEY: demo.stripe.key }, kv: `127.0.0.1:${kv.address().port}` };

  const first = await startWorker(folder, bundle, options);
  t.after(first.stop);
  await assertLivePrices(t, first.url);
  const second = await startWorker(folder, bundle, options);
  t.after(second.stop);
  const [one, other] = await Promise.all([first, second].map(async ({ url }) => (await fetch(`${url}/plans/v1/tables/main`)).json()));
  assert.deepEqual([other, relay.reads, values.size], [one, 1, 1]);
  assert.equal(first.output() + second.output(), "");
});
