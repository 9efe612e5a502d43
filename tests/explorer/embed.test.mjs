import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { assertAccessible, binary, serveStatic, startProxy, temporaryFolder } from "../support/index.mjs";
import { button, copy, download, eventually, exampleText, field, go, openExample, paste, pick, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();
const prices = (page) => page.locator("[part~=price]");
const ROSE = "rgb(190, 18, 60)";
const accent = (page) => () => page.locator("[part~=highlighted] [part~=cta]").evaluate((cta) => getComputedStyle(cta).backgroundColor);

/** The snippet on a merchant's page of another origin. */
async function openShop(t, snippet) {
  const shop = await serveStatic({ routes: { "/": `<!doctype html><html lang="en"><meta charset="utf-8"><title>Shop</title>${snippet}` } });
  t.after(shop.stop);
  const page = await explorer.browser.page(t);
  await page.addInitScript(() => addEventListener("plans-load", () => (globalThis.isLoaded = true)));
  await page.goto(shop.url);
  // The proxy's HTML shows prices sooner, while the wasm is still on its way.
  await page.waitForFunction(() => globalThis.isLoaded);
  return page;
}

/** A loopback address for a proxy that is started later: the snippet has to name it first. */
async function freeAddress() {
  const server = await serveStatic();
  await server.stop();
  return server.url;
}

test("the snippet that is copied first works alone, and looks like the preview", async (t) => {
  const proxy = await startProxy("[sources.a]\nfile = 'a.json'\n[tables.a]\nsources = ['a']", { files: { "a.json": reply([["A", 1]]) } });
  t.after(proxy.stop);
  const page = await explorer.open(t, { url: `${proxy.url}/explorer/` });
  await paste(page, reply([["Basic", "9.50"], ["Unpicked", 1], ["</script><b>Pro", "24.50"]]));
  await pick(page, "Basic", "</script><b>Pro");
  await go(page, "Embed");
  await field(page, "Highlight").selectOption("Basic");
  await field(page, "Rose").check();
  await field(page, "Checkout link").fill("https://shop.example/buy/{id}");
  await shows(prices(page), ["$9.50", "$24.50"]);
  await eventually(accent(page), ROSE);
  await assertAccessible(page);

  const shop = await openShop(t, await copy(page, "Copy the snippet"));
  await shows(prices(shop), ["$9.50", "$24.50"]);
  await shows(shop.locator("[part~=name]"), ["Basic", "</script><b>Pro"]);
  await eventually(accent(shop), ROSE);
  assert.equal(await shop.locator("[part~=cta]").first().getAttribute("href"), "https://shop.example/buy/plan_0");
});

test("the copied config, files, command and snippet work together", async (t) => {
  const page = await explorer.open(t);
  await openExample(page, "OpenPay");
  await openExample(page, "Pabbly");
  await pick(page, "Learner Monthly", "Vault Monthly");
  await go(page, "Embed");
  await page.locator("[part~=cta]").first().click();
  await shows(page.locator(".preview .note"), /leads to https:\/\/lessons\.example/);
  await field(page, "Matrix").check();
  await page.locator("plan-compare table").waitFor();
  await field(page, "Saved files").check();
  const address = await freeAddress();
  await field(page, "Your proxy's address").fill(address);
  await assertAccessible(page);

  const files = {};
  for (const name of ["pabbly-plans.json", "openpay-plans.json"]) files[name] = await download(page, name);
  assert.doesNotMatch(files["openpay-plans.json"], /subscriberCount|Family/);
  const listen = new URL(address).host;
  await shows(page.locator(".steps code").last(), [`plancompare serve --config plancompare.toml --listen ${listen}`]);
  const proxy = await startProxy(await copy(page, "Copy the config"), { files, listen });
  t.after(proxy.stop);
  const shop = await openShop(t, await copy(page, "Copy the snippet"));
  await shows(shop.locator("table [part~=price]"), /^19(\.00)?\n\$6\.50$/);
});

test("a live config is accepted for every vendor, and serves the chosen plans", async (t) => {
  const page = await explorer.open(t);
  // Pricing2Yaml is a format of files, with no API.
  const vendors = (await page.locator(".example b").allInnerTexts()).filter((name) => name !== "Pricing2Yaml");
  for (const vendor of vendors) await openExample(page, vendor);
  await go(page, "Plans");
  for (const vendor of vendors) {
    await field(page, "Source").selectOption(`${vendor} example`);
    await shows(page.getByRole("row").nth(1), new RegExp(`${vendor} example`));
    await page.getByRole("checkbox").first().check();
  }
  await go(page, "Embed");
  await field(page, "The vendor, live").check();
  await shows(page.locator(".steps"), /STRIPE_API_KEY/);
  const standIn = await serveStatic({ routes: { "/stripe/v1/prices": JSON.parse(exampleText("stripe/prices.json")) } });
  t.after(standIn.stop);
  const names = vendors.map((vendor) => vendor.replace(" ", "").toLowerCase());
  for (const name of names) await field(page, `API address for ${name}`).fill(`${standIn.url}/${name}`);
  const config = await copy(page, "Copy the config");
  // Checked before it runs, since a source without this address would call the real vendor.
  assert.deepEqual([...config.matchAll(/^vendor = "(\w+)"\nbase_url = "(.*)"$/gm)].map((found) => found.slice(1)), names.map((name) => [name, `${standIn.url}/${name}`]));
  assert.equal(config.match(/^\[sources\./gm).length, names.length);

  const variables = /set (.*)\./.exec(await page.locator(".steps").innerText())[1].split(", ");
  const env = Object.fromEntries(variables.map((name) => [name, "made-up@shop.example"]));
  const options = { cwd: temporaryFolder({ "plancompare.toml": config }), env };
  const { sources } = JSON.parse(await new Promise((resolve) => {
    execFile(binary, ["check", "--config", "plancompare.toml", "--json"], options, (_, stdout, stderr) => resolve(stdout || stderr));
  }));
  assert.deepEqual(sources.find(({ name }) => name === "stripe"), { name: "stripe", plans: 6, error: null });
  assert.deepEqual(new Set(standIn.requests.map((path) => path.split("/")[1])), new Set(names));

  await go(page, "Plans");
  await button(page, "Clear").click();
  await go(page, "Embed");
  const address = await freeAddress();
  await field(page, "Your proxy's address").fill(address);
  const stripeOnly = await copy(page, "Copy the config");
  assert.deepEqual(stripeOnly.match(/^(vendor|base_url) = .*/gm), ['vendor = "stripe"', `base_url = "${standIn.url}/stripe"`]);
  const proxy = await startProxy(stripeOnly, { env, listen: new URL(address).host });
  t.after(proxy.stop);
  await shows(prices(await openShop(t, await copy(page, "Copy the snippet"))), /^\$10(\.00)?\n\$18(\.00)?\n\$299(\.00)?$/);
});
