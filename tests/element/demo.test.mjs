// From the vendors' stand-ins, through the real clients and the proxy, to the screen.
import assert from "node:assert/strict";
import test, { after } from "node:test";
import { assertAccessible, serveStatic, startDemo, useBrowser } from "../support/index.mjs";
import { card, event, prices, read, reads, recordEvents, shows } from "./shop.mjs";

const browser = useBrowser();
const demo = await startDemo();
after(demo.stop);

const MONTHLY = ["$9.99", "$29", "29 USDT", "8.50 USDC"];
const STANDARD = "66a1c0de0000000000000003";

async function open(t, url, options) {
  const page = await browser.page(t, options);
  await recordEvents(page);
  await page.goto(new URL(url, `${demo.url}/demo/`).href);
  await event(page, "plans-load");
  return page;
}

test("every setting of the demo's tables matches a plan", () => {
  assert.doesNotMatch(demo.output(), /WARN|ERROR/i);
});

test("the front page compares four vendors' plans", async (t) => {
  const page = await open(t, "");
  assert.deepEqual(await read(page.locator("[part=badge]")), ["AscendOTT", "Pabbly", "GatePay", "OpenPay"]);
  assert.deepEqual(await prices(page), MONTHLY);
  await page.getByRole("radio", { name: "Yearly" }).check();
  await shows(page, ["$99.90", "$278", "279 USDT", "75 USDC"]);
});

test("the embed snippet works on a page of another origin", async (t) => {
  const snippet = await (await open(t, "")).locator("pre").innerText();
  const site = await serveStatic({ routes: { "/": `<!doctype html><meta charset="utf-8">${snippet}` } });
  t.after(site.stop);
  assert.deepEqual(await prices(await open(t, site.url)), MONTHLY);
});

test("a GatePay button creates an order, and leads to it", async (t) => {
  const page = await open(t, "");
  await page.getByRole("button", { name: "Market Data" }).click();
  await page.waitForURL((url) => url.origin !== demo.url);
});

test("a grant starts an AscendOTT subscription, and a bad or needless one does not", async (t) => {
  const page = await open(t, "lantern/", { expectConsole: [/status of 40[19]/] });
  async function join(story, outcome) {
    await card(page, STANDARD).getByRole("button").click();
    await page.getByLabel(story).check();
    await page.getByRole("button", { name: "Pretend to pay" }).click();
    await card(page, STANDARD).getByText(outcome).waitFor();
  }
  await join("lost its signature", "could not verify your purchase");
  await join("already have", "You already have this plan");
  await join("I pay", "You are subscribed until");
  await card(page, STANDARD).getByText("Current plan").waitFor();
  assert.deepEqual(await read(page.locator(".cta")), ["Downgrade", "Current plan", "Upgrade", "Buy now"]);
});

test("Kilnworks estimates three meters, an add-on and a promotion", async (t) => {
  const page = await open(t, "kilnworks/");
  // The coupon takes 25% off $79 and $349.
  assert.deepEqual(await prices(page), ["$12", "$59.25", "$261.75"]);
  // Solo: 8,000 minutes at $0.01, 40 GB at $0.25 and 150 GB at $0.12 are past its allowances.
  const solo = card(page, "price_solo_monthly").locator("[part=total]");
  await reads(solo, ["Estimate $120 per month"]);
  await page.getByRole("button", { name: "More: Dedicated runner" }).click();
  await reads(solo, ["Estimate $165 per month"]);
});

test("Tidegauge shows 48 prices on three cards, above its spreadsheet", async (t) => {
  const page = await open(t, "tidegauge/");
  await shows(page, ["$17", "$26", "$38", "$17", "$26", "$38"]);
  await page.getByRole("slider").press("End");
  await shows(page, ["$160", "$244", "$352", "$160", "$244", "$352"]);
  assert.equal(await page.locator("tr[part=feature]").count(), 60);
});

test("the coffee club also runs on Shopify's plans", async (t) => {
  const page = await open(t, "ember/?shopify");
  await page.getByRole("radio", { name: /One-time purchase/ }).first().waitFor();
  assert.match(await page.locator("[part=cta]").first().getAttribute("href"), /\/cart\/add\?id=\d+&selling_plan=\d+/);
});

test("Nightjar has five plans, two meters, three add-ons and 100 features", async (t) => {
  const page = await open(t, "nightjar/");
  const counts = ["li[part~=plan]", "[part=meter]", "[part=add-on]", "tr[part=feature]"].map((parts) => page.locator(parts).count());
  assert.deepEqual(await Promise.all(counts), [5, 2, 3, 100]);
  // Startup: $39, and 200 GB at $0.70 and 7,000 runs at $0.015 are past its allowances.
  await reads(card(page, "price_startup_monthly").locator("[part=total]"), ["Estimate $284 per month"]);
});

for (const path of ["", "lantern/", "harbor/", "ember/", "ember/?shopify", "kilnworks/", "tidegauge/", "nightjar/"]) {
  test(`/demo/${path} is accessible, and fits a phone`, async (t) => {
    const page = await open(t, path);
    await assertAccessible(page);
    await page.setViewportSize({ width: 320, height: 640 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  });
}
