// From the vendors' stand-ins, through the real clients and the proxy, to the screen.
import assert from "node:assert/strict";
import test, { after } from "node:test";
import { assertAccessible, serveStatic, startDemo, useBrowser } from "../support/index.mjs";
import { card, event, prices, read, recordEvents, shows } from "./shop.mjs";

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

for (const path of ["", "lantern/", "harbor/", "ember/"]) {
  test(`/demo/${path} is accessible, and fits a phone`, async (t) => {
    const page = await open(t, path);
    await assertAccessible(page);
    await page.setViewportSize({ width: 320, height: 640 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  });
}
