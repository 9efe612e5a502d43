import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertAccessible, serveStatic, startProxy, temporaryFolder } from "../support/index.mjs";
import { bring, button, choose, exampleText, field, go, manyPlans, openExample, paste, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();
const prices = (page) => page.locator(".row .figure b");

test("each vendor's example opens in one click, and they stand together", async (t) => {
  const page = await explorer.open(t);
  await assertAccessible(page);
  const vendors = await page.locator(".example b").allInnerTexts();
  assert.equal(new Set(vendors).size, 16);
  for (const vendor of vendors) await openExample(page, vendor);
  await shows(page.locator(".source .facts > :first-child"), vendors);
  await assertAccessible(page);
});

test("a newcomer reaches a chart in one click", async (t) => {
  const page = await explorer.open(t);
  await button(page, "See an example").click();
  // Two years at 10 a month, 96 a year, 18 a month and 180 a year.
  await shows(page.locator(".totals b"), ["240.00 USD", "192.00 USD", "432.00 USD", "360.00 USD"]);
});

test("a missing currency can be set, and a stated one is never relabelled", async (t) => {
  const page = await explorer.open(t);
  await openExample(page, "OpenPay");
  await openExample(page, "Pabbly");
  await field(page, "Assume currency").fill("e");
  await page.keyboard.press("Enter");
  await shows(page.getByRole("alert"), /currency/);
  await field(page, "Assume currency").fill("eur");
  await page.keyboard.press("Enter");
  await go(page, "Plans");
  await shows(prices(page), ["6.50 USD", "59.00 USD", "14.00 USD", "129.00 USD", "19.00 EUR", "239.00 EUR", "45.00 EUR", "12.00 EUR"]);
});

test("an error points at its line and column, and the text stays to be mended", async (t) => {
  const page = await explorer.open(t);
  const broken = '{\n  "plans": [\n    {"id": ?}\n  ]\n}';
  await paste(page, broken);
  await shows(page.getByRole("alert"), /line 3, column 12/);
  await shows(page.locator(".fault mark"), ["?"]);
  assert.equal(await field(page, "Paste JSON").inputValue(), broken);
  await assertAccessible(page);

  await paste(page, '{"error": {"code": "UNAUTHORIZED", "message": "token expired"}}');
  await shows(page.getByRole("alert"), /replied with an error: UNAUTHORIZED/);
  await paste(page, reply([["Pro", 10]]));
  await shows(page.locator(".source .facts"), ["OpenPay 1 plan, 1 on sale"]);
  assert.equal(await page.locator(".source").count(), 1);
});

test("a fragment that fits two vendors is read once its vendor is named", async (t) => {
  const page = await explorer.open(t);
  await paste(page, JSON.stringify({ id: "pro", name: "Pro", amount: 1400, currency: "USD", interval: "monthly", active: true }));
  await shows(page.getByRole("alert"), /name the vendor/);
  await field(page, "Vendor").selectOption("OpenPay");
  await shows(page.locator(".samples li"), ["Pro 1,400.00 USD monthly"]);
});

test("files as people save them give the clean file's result", async (t) => {
  const page = await explorer.open(t);
  const clean = JSON.stringify(JSON.parse(reply([["Café", "24.50"]])), null, 2);
  const forms = {
    "bom.json": `\ufeff${clean}`,
    "powershell.json": Buffer.from(`\ufeff${clean.replaceAll("\n", "\r\n")}`, "utf16le"),
    "windows-1252.json": Buffer.from(clean, "latin1"),
    "curl.txt": `HTTP/1.1 200 OK\r\nETag: "x\r\nContent-Type: application/json\r\n\r\n${clean}`,
    "chat.md": `Here it is:\n\`\`\`json\n${clean}\n\`\`\`\n`,
    "twice.jsonl": `${reply([["Café", 24.5]])}\n${reply([["Café", 24.5]])}\n`,
    "bare.json": JSON.stringify(JSON.parse(clean).plans),
  };
  const names = Object.keys(forms);
  for (const name of names) await choose(page, { [name]: forms[name] });
  await go(page, "Plans");
  await shows(page.locator(".row .name"), names.map(() => "Café"));
  await shows(prices(page), names.map(() => "24.50 USD"));
  // The fields are found in the decoded text, whatever stands before it.
  for (const name of ["powershell.json", "curl.txt"]) {
    await page.getByRole("row").filter({ hasText: name }).locator(".name").click();
    await shows(page.locator(".pane").first().locator("mark"), ['"amount": "24.50",']);
    await go(page, "Plans");
  }
});

test("dropped files are joined by vendor, and nothing dropped or pasted leaves the browser", async (t) => {
  const page = await explorer.open(t);
  const requests = [];
  page.context().on("request", (request) => requests.push(request));
  const files = ["chargebee/items.json", "paddle/prices.json", "chargebee/item-prices.json"].map((name) => [name.split("/")[1], exampleText(name)]);
  await bring(page, () => page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, files));
  await page.evaluate((text) => navigator.clipboard.writeText(text), reply([["<img src=x onerror=alert(1)>", 10]]));
  await bring(page, () => page.keyboard.press("ControlOrMeta+V"));
  await shows(page.locator(".source h2"), ["prices.json", "item-prices.json and 1 more", "Pasted"]);

  await go(page, "Plans");
  await shows(page.locator(".row .name").last(), ["<img src=x onerror=alert(1)>"]);
  for (const name of ["Cost", "Inspect", "Checks", "Diff"]) await go(page, name);
  assert.deepEqual(requests.map((request) => request.url()), []);
  await go(page, "Embed");
  await page.locator("[part~=price]").first().waitFor();
  const isCode = (request) => request.method() === "GET" && /^\/(plancompare\.js|assets\/[\w-]+\.\w+)$/.test(request.url().replace(new URL(page.url()).origin, ""));
  assert.deepEqual(requests.filter((request) => !isCode(request)).map((request) => request.url()), []);
  assert.equal(await page.locator("[type=password]").count(), 0);
  assert.deepEqual(await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie, location.hash]), [0, 0, "", ""]);
});

test("the proxy serves the explorer, which loads its table or says why not", async (t) => {
  const config = "[sources.shop]\nfile = 'plans.json'\n[tables.main]\nsources = ['shop']\n";
  const proxy = await startProxy(config, { files: { "plans.json": reply([["Pro", 10], ["Old", 5, "monthly", { active: false }]]) } });
  t.after(proxy.stop);
  const closed = await serveStatic({ routes: { "/plans.json": {} } });
  t.after(closed.stop);
  const page = await explorer.open(t, { url: `${proxy.url}/explorer`, expectConsole: [/404/, /CORS/, /ERR_FAILED/] });
  const load = async (address) => {
    await field(page, "Load a proxy's table").fill(address);
    await bring(page, () => button(page, "Load").click());
  };
  await load(`${proxy.url}/v1/tables/other`);
  await shows(page.getByRole("alert"), /status 404/);
  await load(`${closed.url}/plans.json`);
  await shows(page.getByRole("alert"), /allow_origins/);
  await load("");
  await go(page, "Plans");
  await shows(prices(page), ["10.00 USD"]);
  await page.goBack();
  await shows(page.locator(".source h2"), ["main"]);
});

test("input past a limit is refused by name, and the explorer carries on", async (t) => {
  const page = await explorer.open(t);
  const huge = join(temporaryFolder({ "huge.json": "" }), "huge.json");
  truncateSync(huge, 64 * 1024 * 1024 + 1);
  await choose(page, [huge]);
  await shows(page.getByRole("alert"), /64 MiB/);
  await choose(page, { "deep.json": "[".repeat(129) + "]".repeat(129) });
  await shows(page.getByRole("alert"), /deep\.json.*128/);
  await choose(page, { "many.json": JSON.stringify({ schemaVersion: 1, plans: Array.from({ length: 100_001 }, (_, id) => ({ id: `${id}`, name: "x", offers: [] })) }) });
  await shows(page.getByRole("alert").last(), /100,000/);

  await paste(page, manyPlans(2));
  await go(page, "Cost");
  await field(page, "Horizon in months").fill("1201");
  await shows(page.getByRole("alert"), /1 to 1,200/);
  await field(page, "Horizon in months").fill("1200");
  await field(page, "Quantity").fill("1000000001");
  await shows(page.getByRole("alert"), /1 to 1,000,000,000/);
  await field(page, "Quantity").fill("1");
  assert.match(await page.getByRole("slider").getAttribute("aria-valuetext"), /Monthly: 12,000\.00 USD; Plan 0 Yearly: 10,000\.00 USD/);
});
