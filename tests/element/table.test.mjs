// What a shopper sees and does, on a page of another origin than the proxy's.
import assert from "node:assert/strict";
import test from "node:test";
import { startProxy } from "../support/index.mjs";
import * as plans from "./catalogs.mjs";
import { card, event, hold, prices, read, shows, useShop } from "./shop.mjs";

const { catalog, offer, phase, plan } = plans;
const HOSTILE = '<img src=x onerror="document.title=1">';
const hostile = catalog([
  plan('"><script>alert(1)</script>', offer(phase("1")), {
    name: HOSTILE,
    description: "</style><b>bold</b>",
    checkoutUrl: "javascript:alert(1)",
    features: [{ key: "a", label: HOSTILE, value: HOSTILE, section: HOSTILE }],
    presentation: { badge: HOSTILE, buttonText: HOSTILE, checkoutTemplate: "javascript:alert({quantity})" },
  }),
]);
const { saas, seats, countries, terms } = plans;
const shop = await useShop({ saas, seats, countries, terms, hostile });

test("a yearly price is the headline, with its equivalent and a saving rounded down", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  assert.deepEqual(await prices(page), ["$14", "$24.50", "$1,200"]);
  assert.deepEqual(await read(card(page, "scale-y").locator("[part=term]")), ["Billed yearly only"]);

  await page.getByRole("radio", { name: "Yearly Save up to 42%" }).check();
  await shows(page, ["$96", "$245", "$1,200"]);
  assert.deepEqual(await read(page.locator("[part=period]")), ["per year", "per year", "per year"]);
  // 96 against 168 is 42.9% less, and 245 against 294 is 16.7% less.
  assert.deepEqual(await read(page.locator("[part=saving]")), ["Save 42%", "Save 16%"]);
  assert.deepEqual(await read(page.locator("[part=equivalent]")), [
    "Equivalent to $8 a month",
    "Equivalent to $20.42 a month",
    "Equivalent to $100 a month",
  ]);
  assert.deepEqual(await event(page, "plans-change"), {
    changed: "period",
    period: "year",
    currency: "USD",
    country: null,
    quantity: 1,
    addOns: "",
    usage: "",
    tab: null,
    layout: "cards",
    rows: "all",
  });
  assert.equal(await page.locator("plan-compare").getAttribute("period"), "year");
});

test("every term is in sight", async (t) => {
  const page = await shop.open(t, shop.table("terms"));
  const expected = {
    free: ["$0", ""],
    "paid-trial": ["$20", "per month", "Trial: $1 for 7 days, then $20 per month", "Plus a one-time setup fee of $49"],
    "vague-trial": ["$20", "per month", "Trial: 14 days at an unknown price, then $20 per month"],
    intro: ["$15", "per month", "$5 per month for 3 months, then $15 per month", "Tax included"],
    instalments: ["$100", "per month", "Ends after 6 payments", "Plus tax"],
    commitment: ["$30", "per month", "Commitment of 12 payments, $360 in all"],
    pass: ["$7", "for 3 days", "Paid once, does not renew"],
    forever: ["$499", "one-time"],
    unknown: ["Price unknown", "per month"],
    "odd-period": ["$11", "(billing period unknown)"],
    crypto: ["1,234.000000000000000001 USDT", "per month"],
    "no-currency": ["41.94", "every 6 months", "Currency not stated", "Sold for this period only"],
  };
  for (const [id, lines] of Object.entries(expected)) {
    const parts = card(page, id).locator("[part=price], [part=period], [part=trial], [part=term]");
    assert.deepEqual(await read(parts), lines);
  }
});

test("what you will pay counts dates from the first", async (t) => {
  const prepare = (page) => page.clock.setFixedTime("2027-01-31T12:00:00Z");
  const page = await shop.open(t, shop.table("terms"), { prepare });
  const charges = async (id) => {
    await card(page, id).getByText("What you will pay").click();
    await card(page, id).locator("details li").first().waitFor();
    return read(card(page, id).locator("details li"));
  };
  assert.deepEqual(await charges("instalments"), [
    ...["Jan 31", "Feb 28", "Mar 31", "Apr 30", "May 31", "Jun 30"].map((day) => `${day}, 2027 $100`),
    "First year, before tax $600",
    "Ends on Jul 30, 2027",
  ]);
  const trial = await charges("paid-trial");
  assert.deepEqual(trial.slice(0, 3), ["Jan 31, 2027, setup $49", "Jan 31, 2027 $1", "Feb 7, 2027 $20"]);
  assert.equal(trial.at(-1), "First year $290");
  assert.equal((await charges("vague-trial")).at(-1), "First year At least $240");
});

test("a quantity gives each total with its working", async (t) => {
  const page = await shop.open(t, shop.table("seats"));
  await page.getByLabel("Quantity").fill("6");
  await page.getByRole("button", { name: "More" }).click();
  await shows(page, ["$87.50", "$33", "$28", "$20"]);
  assert.deepEqual(await read(page.locator("[part=working]")), [
    "7 × $12.50 each $87.50",
    "5 × $5 each $25 2 × $4 each $8",
    "7 × $4 each $28",
    "2 × $10 per 5 $20",
  ]);

  await page.getByLabel("Quantity").fill("-3");
  await page.keyboard.press("Tab");
  await shows(page, ["$12.50", "$5", "$5", "$10"]);
  assert.equal(await page.getByLabel("Quantity").inputValue(), "1");
});

test("the currency follows the browser's region until it is chosen", async (t) => {
  const page = await shop.open(t, shop.table("saas"), { locale: "de-AT" });
  assert.deepEqual(await prices(page), ["€13", "€1,234.50", "$1,200"]);
  assert.ok((await read(card(page, "scale-y").locator("[part=term]"))).includes("Priced in USD"));
  await page.getByLabel("Currency").selectOption("USD");
  await shows(page, ["$14", "$24.50", "$1,200"]);

  await page.locator("plan-compare").evaluate((table) => (table.currency = "EUR"));
  await shows(page, ["€13", "€1,234.50", "$1,200"]);
  assert.equal(await page.getByLabel("Currency").inputValue(), "EUR");
});

test("a region written in the locale counts, and a bare language leaves the region to the browser", async (t) => {
  const tables = ["en", "de", "en-US"].map((locale) => shop.table("countries", `locale="${locale}"`));
  await shows(await shop.open(t, tables.join(""), { locale: "en-IN" }), ["₹399", "399 ₹", "$9"]);
});

test("the country comes from the attribute, else the browser, and can be chosen", async (t) => {
  const page = await shop.open(t, shop.table("countries") + shop.table("countries", 'country="fr"'), { locale: "en-IN" });
  await shows(page, ["₹399", "€8"]);
  await page.getByLabel("Country").first().selectOption("Other countries");
  await shows(page, ["$9", "€8"]);
});

test("a CDN's country outranks the browser's, in the first paint and in the wasm", async (t) => {
  const config = 'country_header = "X-Country"\n[sources.own]\nfile = "plans.json"\n[tables.main]\nsources = ["own"]';
  const proxy = await startProxy(config, { files: { "plans.json": countries } });
  t.after(proxy.stop);
  let release;
  async function prepare(page) {
    await page.route("**/v1/**", (route) => route.continue({ headers: { ...route.request().headers(), "x-country": "FR" } }));
    release = await hold(page, "**/*.wasm");
  }
  const head = `<script type="module" src="${proxy.url}/plancompare.js"></script>`;
  const body = `<plan-compare src="${proxy.url}/v1/tables/main"></plan-compare>`;
  const page = await shop.open(t, body, { head, prepare, until: null, locale: "en-IN" });
  await shows(page, ["€8"]);
  release();
  await event(page, "plans-load");
  assert.deepEqual(await read(page.locator("[part=price], [part=term]")), ["€8", "Price for France"]);
});

test("plans-load gives the catalog as it was checked", async (t) => {
  shop.site.routes["/hostile.json"] = hostile;
  const page = await shop.open(t, '<plan-compare src="/hostile.json"></plan-compare>');
  const { catalog: checked } = await event(page, "plans-load");
  assert.equal(checked.plans[0].name, HOSTILE);
  assert.doesNotMatch(JSON.stringify(checked.plans), /javascript:/);
});

test("the matrix has sections and values, and can show only differences", async (t) => {
  const page = await shop.open(t, `${shop.table("saas")}<div style="height: 100vh"></div>`);
  await page.getByRole("radio", { name: "Compare" }).check();
  const rows = page.locator("[part=section], tr[part=feature]");
  await rows.first().waitFor();
  assert.deepEqual(await read(rows), [
    "Basics",
    "Storage 5 GB 50 GB 1 TB",
    "Backups Included Included Included",
    "Security",
    "Single sign-on Not included Included Not listed",
  ]);
  // Twelve months of 14 and of 24.50, and one year.
  const totals = ["$168", "$294", "$1,200"].map((total) => `What you will pay ${total}`);
  assert.deepEqual(await read(page.locator("summary")), totals);
  await page.getByLabel("Only differences").check();
  await page.getByText("Backups").waitFor({ state: "detached" });
  assert.equal(await rows.count(), 4);

  await page.locator("table").evaluate((table) => scrollBy(0, table.getBoundingClientRect().top + 100));
  assert.ok((await page.locator("table").boundingBox()).y < 0);
  assert.equal(Math.round((await page.locator("thead").boundingBox()).y), 0);
});

test("the current plan is marked, and the others are upgrades or downgrades", async (t) => {
  const page = await shop.open(t, shop.table("saas", 'current="pro-m" highlight="scale-y"'));
  assert.deepEqual(await read(page.locator(".cta")), ["Downgrade", "Current plan", "Upgrade"]);
  assert.equal(await page.locator("[part=trial]").count(), 0);
  assert.equal(await page.locator("[part~=current]").getAttribute("data-plan-id"), "pro-m");
  assert.equal(await page.locator("[part~=highlighted]").getAttribute("data-plan-id"), "scale-y");
  await page.getByRole("radio", { name: "Yearly" }).check();
  // A link would open a second subscription.
  await page.getByRole("button", { name: "Switch billing: Pro" }).waitFor();
});

test("a merchant's settings reach the shopper, from the proxy and from its catalog as a file", async (t) => {
  const unlinked = catalog([...saas.plans, terms.plans[2]].map((each) => ({ ...each, checkoutUrl: null })));
  const config = `[sources.own]
    file = "plans.json"
    [tables.main]
    sources = ["own"]
    plans = ["pro-m", "vague-trial"]
    highlight = "pro-m"
    checkout_url = "https://pay.example/{id}?in={currency}"
    [tables.main.plan.pro-m]
    name = "Studio"
    badge = "Our pick"
    button_text = "Join"
    [tables.main.plan.vague-trial]
    trial_price = "2"
    [[tables.main.column]]
    kind = "contact"
    name = "Enterprise"
    url = "https://pay.example/contact"
    [[tables.main.column]]
    kind = "free"
    name = "Hobby"
    url = "https://pay.example/signup"`;
  const proxy = await startProxy(config, { files: { "plans.json": unlinked } });
  t.after(proxy.stop);
  shop.site.routes["/copy.json"] = await (await fetch(`${proxy.url}/v1/tables/main`)).text();
  for (const src of [`${proxy.url}/v1/tables/main`, "/copy.json"]) {
    const page = await shop.open(t, `<plan-compare src="${src}"></plan-compare>`);
    assert.deepEqual(await read(page.locator("[part=name]")), ["Hobby", "Studio", "vague-trial", "Enterprise"]);
    assert.deepEqual(await prices(page), ["Free", "$24.50", "$20", "Custom"]);
    assert.deepEqual(await read(page.locator("[part~=highlighted] [part=badge]")), ["Our pick"]);
    assert.equal((await read(page.locator("[part=trial]")))[1], "Trial: $2 for 14 days, then $20 per month");
    assert.deepEqual(await page.locator("[part=cta]").evaluateAll((links) => links.map((it) => [it.text, it.href])), [
      ["Get started", "https://pay.example/signup"],
      ["Join", "https://pay.example/pro-m?in=USD"],
      ["Subscribe", "https://pay.example/vague-trial?in=USD"],
      ["Contact us", "https://pay.example/contact"],
    ]);
  }
});

test("selecting a plan goes to checkout unless the page cancels it", async (t) => {
  const page = await shop.open(t, shop.table("saas", 'currency="EUR"'));
  await page.evaluate(() => document.addEventListener("plan-select", (select) => select.preventDefault(), { once: true }));
  await card(page, "starter-m").getByRole("link").click();
  assert.deepEqual(await event(page, "plan-select"), {
    planId: "starter-m",
    source: "saas",
    offer: saas.plans[0].offers[1],
    quantity: 1,
    currency: "EUR",
    country: "US",
    addOns: {},
    usage: {},
    coupon: null,
    checkoutUrl: "https://pay.example/starter-m",
  });
  await card(page, "pro-m").getByRole("link").click();
  await page.waitForURL("https://pay.example/pro-m");
});

for (const [drawer, prepare, until] of [
  ["the wasm", undefined, "plans-load"],
  ["the proxy", (page) => page.route("**/*.wasm", (route) => route.fulfill({ body: "" })), "plans-error"],
]) {
  test(`hostile text stays text, and a script link is dropped, as ${drawer} draws them`, async (t) => {
    const page = await shop.open(t, shop.table("hostile") + shop.table("hostile", 'layout="matrix"'), { prepare, until });
    await shows(page, ["$1", "$1"]);
    assert.deepEqual(await read(page.locator("[part=name]")), [HOSTILE, HOSTILE]);
    assert.deepEqual(await read(page.locator("[part=description]")), Array(2).fill("</style><b>bold</b>"));
    assert.equal(await page.locator("plan-compare").locator("img, script, a").count(), 0);

    await page.locator("[part=cta]").first().click();
    await page.getByText("This plan cannot be bought on this page").waitFor();
    assert.equal((await event(page, "plan-select")).planId, hostile.plans[0].id);
    assert.equal(await page.title(), "Shop");
  });
}
