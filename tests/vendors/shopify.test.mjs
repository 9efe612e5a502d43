// Shopify's query against Shopify's own schema, and the theme snippet against the stand-in.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { json, text } from "node:stream/consumers";
import test, { after } from "node:test";
import { event, read, reads, recordEvents, shows } from "../element/shop.mjs";
import { assertAccessible, root, serveStatic, startDemo, startProxy, useBrowser, webDir } from "../support/index.mjs";

const require = createRequire(join(root, "crates/proxy/tests/shopify/package.json"));
const { buildClientSchema, graphql } = require("graphql");
const { Liquid } = require("liquidjs");
const introspection = require("@shopify/hydrogen-react/storefront.schema.json");

const ENDPOINT = "/api/2026-04/graphql.json";
const snippet = readFileSync(join(root, "examples/shopify/plan-compare.liquid"), "utf8");

const browser = useBrowser();
const demo = await startDemo();
after(demo.stop);
const { plans } = await (await fetch(`${demo.url}/v1/tables/ember-shopify`)).json();
const standIn = new URL(plans[0].checkoutUrl).origin;

test("the client's queries run on Shopify's own schema", async (t) => {
  assert.match(require("@shopify/hydrogen-react/package.json").version, /^2026\.4\./);
  const schema = buildClientSchema(introspection.data ?? introspection);
  const shop = (country = "US") => {
    const money = (amount) => ({ amount, currencyCode: country === "DE" ? "EUR" : "USD" });
    const monthly = (typename) => ({ __typename: typename, interval: "MONTH", intervalCount: 1 });
    const last = { hasNextPage: false };
    const allocation = {
      priceAdjustments: [{ price: money("18.0"), compareAtPrice: money("20.0"), perDeliveryPrice: money("18.0") }],
      sellingPlan: {
        id: "gid://shopify/SellingPlan/2",
        name: "Monthly",
        recurringDeliveries: true,
        priceAdjustments: [{}],
        billingPolicy: monthly("SellingPlanRecurringBillingPolicy"),
        deliveryPolicy: monthly("SellingPlanRecurringDeliveryPolicy"),
      },
    };
    const variant = (id) => ({
      id: `gid://shopify/ProductVariant/${id}`,
      title: `Tin ${id}`,
      availableForSale: true,
      requiresShipping: false,
      price: money("20.0"),
      quantityRule: { minimum: 1, increment: 1 },
      sellingPlanAllocations: { pageInfo: last, nodes: [allocation] },
    });
    const variants = ({ after: cursor }) =>
      cursor ? { pageInfo: last, nodes: [variant(4)] } : { pageInfo: { hasNextPage: true, endCursor: "a" }, nodes: [variant(3)] };
    const product = { id: "gid://shopify/Product/1", handle: "tea", title: "Tea", description: "", requiresSellingPlan: true, variants };
    return { localization: { country: { isoCode: country } }, product };
  };
  const errors = [];
  async function answer(request, response) {
    const { query, variables } = await json(request);
    const result = await graphql({ schema, source: query, variableValues: variables, rootValue: shop(variables.country) });
    errors.push(...(result.errors ?? []));
    response.end(JSON.stringify(result));
  }
  const site = await serveStatic({ routes: { [ENDPOINT]: answer } });
  t.after(site.stop);
  const source = `vendor = "shopify"\nbase_url = "${site.url}"\nproduct = "tea"\ncountries = ["DE"]`;
  const proxy = await startProxy(`[sources.shop]\n${source}\n[tables.main]\nsources = ["shop"]`);
  t.after(proxy.stop);

  const catalog = await (await fetch(`${proxy.url}/v1/tables/main`)).json();
  const prices = catalog.plans.map(({ id, offers }) => [id, ...offers.map((it) => `${it.phases[0].price.amount} ${it.currency}`)]);
  assert.deepEqual(prices, [["3/2", "18.0 USD", "18.0 EUR"], ["4/2", "18.0 USD", "18.0 EUR"]]);
  assert.deepEqual([errors, site.requests.length], [[], 4]);
});

test("the snippet sends the client's query", () => {
  const words = (source) => source.trim().split(/\s+/).join(" ");
  assert.ok(words(snippet).includes(words(readFileSync(join(root, "crates/clients/src/vendors/shopify.graphql"), "utf8"))));
});

/** Opens a theme's page, on a shop whose API is the stand-in's and whose scripts are on a static host. */
async function openTheme(t, { handles, country = "US", api = standIn, until = "plans-load", ...options }) {
  const files = await serveStatic({ folder: webDir, headers: { "access-control-allow-origin": "*" } });
  const source = snippet.replace("https://static.shop.example/plancompare/element.js", `${files.url}/plancompare.js`);
  const scope = { handles, request: { locale: { iso_code: "en" } }, localization: { country: { iso_code: country } } };
  const body = await new Liquid().parseAndRender(source, scope);
  async function forward(request, response) {
    const reply = await fetch(api + ENDPOINT, { method: "POST", headers: { "content-type": "application/json" }, body: await text(request) });
    response.writeHead(reply.status).end(await reply.text());
  }
  const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Shop</title><main><h1>Coffee</h1>${body}</main>`;
  const shop = await serveStatic({ routes: { "/": page, [ENDPOINT]: forward } });
  t.after(() => Promise.all([files.stop(), shop.stop()]));
  const tab = await browser.page(t, options);
  await recordEvents(tab);
  await tab.goto(shop.url);
  await event(tab, until);
  return tab;
}

test("the snippet needs no proxy, and each card keeps its own variant and frequency", async (t) => {
  const page = await openTheme(t, { handles: "house-blend, single-origin", country: "GB" });
  // A tenth off $16 and $22, at 75p to the dollar.
  await shows(page, ["£10.80", "£14.85"]);
  await assertAccessible(page);
  const [blend, origin] = await page.locator("[part~=plan]").all();
  await blend.getByRole("radio", { name: "prepaid for 6 months" }).check();
  await shows(page, ["£57.60", "£14.85"]);
  await blend.getByRole("combobox").selectOption({ label: "1 kg" });
  await shows(page, ["£180", "£14.85"]);
  await origin.getByRole("radio", { name: "One-time purchase" }).check();
  await origin.getByRole("radio", { name: "One-time purchase" }).press("Enter");
  await shows(page, ["£180", "£16.50"]);
  await reads(blend.locator("[part=equivalent]"), ["£30 per delivery"]);
  assert.deepEqual(await read(page.locator("[part=option]:has(:checked) bdi")), ["Monthly, prepaid for 6 months", "One-time purchase"]);

  const bought = plans.find(({ name, offers }) => name === "House Blend – 1 kg" && offers[0].deliveries === 6);
  const [variant, sellingPlan] = bought.id.split("/");
  await blend.getByRole("link", { name: "Subscribe" }).click();
  await page.waitForURL(`${standIn}/cart/add?id=${variant}&selling_plan=${sellingPlan}&quantity=1`);
  await page.getByRole("heading", { name: "House Blend, 1 kg" }).waitFor();
});

test("the snippet says so where Shopify refuses", async (t) => {
  const frozen = await serveStatic({ routes: { [ENDPOINT]: { errors: [{ message: "No", extensions: { code: "SHOP_INACTIVE" } }] } } });
  t.after(frozen.stop);
  const page = await openTheme(t, { handles: "house-blend", api: frozen.url, until: "plans-error", expectConsole: [/SHOP_INACTIVE/] });
  await page.getByText("Prices could not be loaded.").waitFor();
});
