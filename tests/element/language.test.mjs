import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { root } from "../support/index.mjs";
import { catalog, countries, offer, phase, plan, saas, terms } from "./catalogs.mjs";
import { card, event, prices, read, shows, useShop } from "./shop.mjs";

const amounts = { EUR: "1234567.5", JPY: "1400", KWD: "92.5", INR: "1234567", CHF: "1234.56", BRL: "0.0025", BTC: "0.00012345" };
const money = catalog([
  ...Object.entries(amounts).map(([currency, amount]) => plan(currency, offer(phase(amount), { currency }))),
  ...countries.plans,
  ...terms.plans,
]);
const SYMBOLS = "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XOF XPF CHF SEK THB AED".split(" ");
const symbols = catalog(SYMBOLS.map((currency) => plan(currency, offer(phase("12345.678"), { currency }))));
const shop = await useShop({ saas, money, symbols });

const LOCALES = "en-US en-GB en-IN de-DE de-AT de-CH fr-FR fr-CA es-ES es-MX pt-BR pt-PT hi-IN ja-JP ar ar-EG".split(" ");
/** In some of these, releases of CLDR abbreviate months differently, so only their prices are compared. */
const MORE_LOCALES = "en-CA en-AU fr-BE es-419 es-US es-AR es-CL es-CO ar-SA".split(" ");

const folder = join(root, "crates/ui/locales");
const messagesOf = (file) => JSON.parse(readFileSync(join(folder, file), "utf8"));
const placeholders = (text) => (text.match(/\{\w+\}/g) ?? []).toSorted();

test("each language has every message, with the same placeholders", () => {
  const english = messagesOf("en.json");
  assert.equal(readdirSync(folder).length, 8);
  for (const file of readdirSync(folder)) {
    const messages = messagesOf(file);
    const hasSingular = new Intl.PluralRules(messages.language).select(1) === "one";
    for (const [key, text] of Object.entries(english)) {
      if (!key.endsWith(".one")) assert.deepEqual(placeholders(messages[key]), placeholders(text), `${file} ${key}`);
      else assert.equal(key in messages, hasSingular, `${file} ${key}`);
    }
  }
});

for (const [table, locales, compared] of [
  ["money", LOCALES, "option, [part=price], [part=trial], [part=term], details li"],
  ["symbols", [...LOCALES, ...MORE_LOCALES], "[part=price]"],
]) {
  test(`the server and Intl write the same text: ${table}`, async (t) => {
    const page = await shop.open(t, shop.table(table, 'country="IN"'));
    await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
    await page.locator("details").last().locator("li").first().waitFor();
    const disagreements = [];
    for (const locale of locales) {
      await page.locator("plan-compare").evaluate((element, tag) => (element.locale = tag), locale);
      await page.locator(`[data-locale="${locale}"], [data-locale^="${locale}-u-"]`).waitFor();
      const html = await (await fetch(`${shop.proxy.url}/v1/tables/${table}/html?country=IN&locale=${locale}`)).text();
      const [server, browser] = await page.locator("plan-compare").evaluate(
        (element, [served, selector]) =>
          [new DOMParser().parseFromString(served, "text/html"), element.shadowRoot].map((tree) =>
            // Releases of CLDR differ over whether a day has a leading zero.
            Array.from(tree.querySelectorAll(selector), (it) => it.textContent.replace(/^0(?=\d)/, "")),
          ),
        [html, compared],
      );
      assert.ok(server.length >= SYMBOLS.length);
      assert.equal(browser.length, server.length);
      const index = server.findIndex((text, at) => text !== browser[at]);
      if (index >= 0) disagreements.push(`${locale}: ${server[index]} on the server, ${browser[index]} in the browser`);
    }
    assert.deepEqual(disagreements, []);
  });
}

test("no digit of a price is dropped", async (t) => {
  const page = await shop.open(t, shop.table("money", 'locale="de-DE"'));
  const shown = await prices(page);
  assert.deepEqual(shown.slice(0, 7), [
    "1.234.567,50 €",
    "1.400 ¥",
    "92,500 KWD",
    "1.234.567 ₹",
    "1.234,56 CHF",
    "0,0025 R$",
    "0,00012345 BTC",
  ]);
  assert.ok(shown.includes("1.234,000000000000000001 USDT"));
});

test("the page's language is used, and only its file is loaded", async (t) => {
  const page = await shop.open(t, shop.table("saas", 'currency="EUR"'), { lang: "fr" });
  assert.deepEqual(await read(page.locator("[part=trial]")), ["Gratuit pendant 14 jours, puis 1 234,50 € par mois"]);
  const names = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  assert.deepEqual(names.flatMap((name) => /assets\/(\w+)-\w+\.json/.exec(name)?.[1] ?? []), ["fr"]);
});

test("Arabic runs right to left, with its own plurals", async (t) => {
  const page = await shop.open(t, shop.table("money", 'locale="ar"'));
  const [first, second] = await Promise.all(["EUR", "JPY"].map((id) => card(page, id).boundingBox()));
  assert.ok(first.x > second.x);
  assert.match((await read(card(page, "pass").locator("[part=period]")))[0], /أيام/);
  assert.match((await read(card(page, "vague-trial").locator("[part=trial]")))[0], /يومًا/);
});

test("each language's own words are on the button", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  const labels = new Set();
  for (const file of readdirSync(folder)) {
    const { language, "cta.trial": label } = messagesOf(file);
    await page.locator("plan-compare").evaluate((table, tag) => (table.locale = tag), language);
    await page.locator(`[lang=${language}] [part=cta]`, { hasText: label }).waitFor();
    labels.add(label);
  }
  assert.equal(labels.size, 8);
});

test("the page can replace any message", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  await page.locator("plan-compare").evaluate((table) => (table.messages = { "phase.free": "{span} on us" }));
  await page.getByText("14 days on us, then $24.50 per month").waitFor();
});

test("a language file that fails leaves the prices, in English", async (t) => {
  const prepare = (page) => page.route("**/assets/de-*", (route) => route.fulfill({ status: 404 }));
  const page = await shop.open(t, shop.table("saas", 'locale="de" currency="USD"'), { prepare, expectConsole: [/404/] });
  assert.equal((await event(page, "plans-error")).code, "language-missing");
  await shows(page, ["14 $", "24,50 $", "1.200 $"]);
  await page.getByRole("radio", { name: "Monthly" }).waitFor();
});
