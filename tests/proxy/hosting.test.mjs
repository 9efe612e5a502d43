// Prices in a browser where the usual proxy and script are not both there: after an upgrade, and on a static host.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { runCommand, serveStatic, startProxy, temporaryFolder, useBrowser } from "../support/index.mjs";

const browser = useBrowser();

const plan = (unit, amount) => ({
  id: `pro-${unit}`,
  name: "Pro",
  group: "pro",
  offers: [
    {
      currency: "USD",
      phases: [{ kind: "regular", period: { count: 1, unit }, cycles: null, price: { model: "flat", amount } }],
    },
  ],
});
const files = { "plans.json": { schemaVersion: 1, plans: [plan("month", "14"), plan("year", "96")] } };
const config = `[sources.own]
file = "plans.json"
[tables.main]
sources = ["own"]
checkout_url = "https://shop.example/buy?plan={id}"`;

async function assertShows(page, price, planId) {
  await page.locator("[part~=price]", { hasText: price }).waitFor();
  assert.equal(await page.locator("[part~=cta]").getAttribute("href"), `https://shop.example/buy?plan=${planId}`);
}

const chooseYearly = (page) => page.locator("label", { hasText: /year/i }).click();

test("a page that holds an earlier release's shell shows prices, though that release's files are gone", async (t) => {
  const proxy = await startProxy(config, { files });
  const shop = await serveStatic();
  t.after(() => Promise.all([proxy.stop(), shop.stop()]));
  shop.routes["/"] = `<!doctype html><script type="module" src="${proxy.url}/plancompare.js"></script>
    <plan-compare src="${proxy.url}/v1/tables/main"></plan-compare>`;

  const page = await browser.page(t, { expectConsole: [/404/] });
  await page.route("**/plancompare.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replaceAll(/-[\da-f]{8}\./g, "-00000000.") });
  });
  const missing = page.waitForResponse((response) => response.url().includes("-00000000."));
  await page.goto(shop.url);
  assert.equal((await missing).status(), 404);
  await assertShows(page, "$14", "pro-month");
  await chooseYearly(page);
  await assertShows(page, "$96", "pro-year");
});

test("an export shows prices with no script, and is interactive with one", async (t) => {
  const cwd = temporaryFolder({ ...files, "plancompare.toml": config });
  runCommand(["export", "--config", "plancompare.toml", "--output", "site/pricing"], { cwd });
  const host = await serveStatic({ folder: join(cwd, "site") });
  t.after(() => host.stop());

  const scriptless = await browser.page(t, { javaScriptEnabled: false });
  await scriptless.goto(`${host.url}/pricing/`);
  await assertShows(scriptless, "$14", "pro-month");
  assert.match(await scriptless.locator("script[type='application/ld+json']").textContent(), /"Offer"/);

  const page = await browser.page(t);
  await page.goto(`${host.url}/pricing/`);
  await chooseYearly(page);
  await assertShows(page, "$96", "pro-year");
});
