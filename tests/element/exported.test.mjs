// An export that a page embeds with two tags is painted before the wasm, where it has HTML that fits.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import test, { after } from "node:test";
import { runCommand, serveStatic, temporaryFolder, useBrowser } from "../support/index.mjs";
import { catalog, MONTH, offer, phase, plan, YEAR } from "./catalogs.mjs";
import { event, hold, prices, recordEvents, shows } from "./shop.mjs";

const pro = (id, period, [dollars, euros, rupees]) =>
  plan(
    id,
    [
      offer(phase(dollars, period)),
      offer(phase(euros, period), { currency: "EUR" }),
      offer(phase(rupees, period), { currency: "INR", countries: ["IN"] }),
    ],
    { group: "pro" },
  );
const plans = catalog([pro("pro-m", MONTH, ["14", "13", "299"]), pro("pro-y", YEAR, ["140", "130", "2990"])]);
const config = '[sources.own]\nfile = "plans.json"\n[tables.main]\nsources = ["own"]\n[tables.other]\nsources = ["own"]';
const cwd = temporaryFolder({ "plans.json": plans, "plancompare.toml": config });
const exportTable = (...args) => runCommand(["export", "--config", "plancompare.toml", "--output", "site/pricing", ...args], { cwd });
exportTable("--table", "other", "--set", "layout=matrix");
exportTable("--table", "main");
exportTable("--table", "other", "--set", "locale=de", "--set", "period=year");

const browser = useBrowser();
const [site, stranger] = await Promise.all([1, 2].map(() => serveStatic({ folder: join(cwd, "site"), headers: { "access-control-allow-origin": "*" } })));
after(() => Promise.all([site.stop(), stranger.stop()]));

/** Opens a page whose wasm arrives only when `takeOver` is called. `drawings` holds the requests for HTML. */
async function open(t, attributes, { lang = "en", ...options } = {}) {
  site.routes["/"] = `<!doctype html><html lang="${lang}"><meta charset="utf-8">
    <script type="module" src="/pricing/plancompare.js"></script><plan-compare ${attributes}></plan-compare>`;
  const page = await browser.page(t, options);
  const drawings = [];
  page.on("request", (request) => request.url().includes(".drawn/") && drawings.push(request.url()));
  await recordEvents(page);
  const release = await hold(page, "**/*.wasm");
  await page.goto(site.url);
  return { page, drawings, takeOver: () => (release(), event(page, "plans-load")) };
}

for (const [locale, monthly, yearly] of [
  ["en-US", "$14", "$140"],
  ["en-CA", "US$14", "US$140"],
  ["en-IE", "€13", "€130"],
  ["en-IN", "₹299", "₹2,990"],
  ["en-ZA", "$14", "$140"],
]) {
  test(`a shopper with ${locale} sees ${monthly} before the wasm and after it, and can switch`, async (t) => {
    const { page, drawings, takeOver } = await open(t, 'src="pricing/main.json"', { locale });
    await shows(page, [monthly]);
    await page.getByRole("radio", { name: "Yearly" }).check();
    await shows(page, [yearly]);
    await takeOver();
    assert.deepEqual([await prices(page), drawings.length], [[yearly], 1]);
  });
}

test("a folder's second table has its own HTML, and an export leaves none of an earlier one behind", async (t) => {
  const { page } = await open(t, 'src="/pricing/other.json" period="year"', { lang: "de-DE", locale: "de-DE" });
  await shows(page, ["130 €"]);
  const count = (table) => readdirSync(join(cwd, `site/pricing/${table}.drawn`)).length;
  assert.ok(count("other") <= count("main"));
});

for (const [what, attributes, options, expected] of [
  ["another setting", 'src="/pricing/main.json" period="year"', {}, "$140"],
  ["another language", 'src="/pricing/main.json"', { lang: "de" }, "14 $"],
  ["another origin", `src="${stranger.url}/pricing/main.json"`, {}, "$14"],
  ["another folder", 'src="/uploads/main.json"', {}, "$14"],
]) {
  test(`no HTML is asked for with ${what}`, async (t) => {
    site.routes["/uploads/main.json"] = plans;
    const { page, drawings, takeOver } = await open(t, attributes, options);
    await takeOver();
    assert.deepEqual([await prices(page), drawings], [[expected], []]);
  });
}
