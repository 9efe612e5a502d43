// Pages that were not made with the table in mind.
import assert from "node:assert/strict";
import test from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { hosting, many, saas, terms } from "./catalogs.mjs";
import { event, hold, reads, useShop } from "./shop.mjs";

const shop = await useShop({ saas, hosting, terms, many: many(5) });
const [WHITE, NEAR_BLACK] = ["rgb(255, 255, 255)", "rgb(23, 24, 29)"];
const DARK_PAGE = "<style>body { background: #101014; color: oklch(0.92 0.01 260) }</style>";

const computed = (page, selector, name) =>
  page.locator(selector).evaluateAll((parts, key) => [...new Set(parts.map((part) => getComputedStyle(part)[key]))], name);
const surfaces = (page) => computed(page, "[part~=plan]", "backgroundColor");
const rowsOf = (page) => page.locator(".cards > *").evaluateAll((cards) => new Set(cards.map((it) => it.offsetTop)).size);

test("a dark page with no color-scheme gets a dark table, before the wasm and after", async (t) => {
  let release;
  const prepare = async (page) => (release = await hold(page, "**/*.wasm"));
  const page = await shop.open(t, DARK_PAGE + shop.table("saas", 'period="year" highlight="pro-y"'), { prepare, until: null });
  await page.locator("[part=price]").first().waitFor();
  await page.evaluate(() => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume))));
  assert.equal((await surfaces(page))[0], NEAR_BLACK);
  release();
  await event(page, "plans-load");
  assert.equal((await surfaces(page))[0], NEAR_BLACK);
  await assertAccessible(page);
});

for (const [name, style, attributes, expected] of [
  ["its theme", "", 'theme="light"', WHITE],
  ["the page's color-scheme", "color-scheme: light", "", WHITE],
  ["a light surface", "--plan-compare-surface: ivory", "", "rgb(255, 255, 240)"],
  ["a dark surface and light text", "--plan-compare-surface: #202030; --plan-compare-text: #fff", "", "rgb(32, 32, 48)"],
  ["a dark accent", "--plan-compare-accent: #2563eb", "", NEAR_BLACK],
]) {
  test(`on a dark page, a table with ${name} is legible`, async (t) => {
    const page = await shop.open(t, DARK_PAGE + shop.table("saas", `period="year" style="${style}" ${attributes}`));
    assert.deepEqual(await surfaces(page), [expected]);
    await assertAccessible(page);
  });
}

test("the table follows a page's own switch to dark, and back", async (t) => {
  const page = await shop.open(t, `<style>.dark { color: #eee }</style>${shop.table("saas")}`);
  for (const expected of [NEAR_BLACK, WHITE]) {
    await page.evaluate(() => document.body.classList.toggle("dark"));
    const card = await page.locator("[part~=plan]").first().elementHandle();
    await page.waitForFunction(([it, colour]) => getComputedStyle(it).backgroundColor === colour, [card, expected]);
  }
});

test("a 10 px root changes no text's size, but a size that is meant is kept", async (t) => {
  const sizes = async (css) => computed(await shop.open(t, `<style>${css}</style>${shop.table("terms")}`), ".root, .root *", "fontSize");
  assert.deepEqual(await sizes("html { font-size: 62.5% }"), await sizes(""));
  assert.equal((await sizes("body { font-size: 14px }"))[0], "14px");
  assert.equal((await sizes("plan-compare { font-size: 12px }"))[0], "12px");
});

test("a change of lang redraws the table, unless it has a locale", async (t) => {
  const page = await shop.open(t, shop.table("saas", 'id="free"') + shop.table("saas", 'id="fixed" locale="en"'));
  await event(page, "plans-load", 2);
  const period = (id) => page.locator(`#${id} [part=period]`).first();
  await page.evaluate(() => (document.documentElement.lang = "de"));
  await reads(period("free"), ["pro Monat"]);
  await page.evaluate(() => (document.querySelector("main").lang = "fr"));
  await reads(period("free"), ["par mois"]);
  await reads(period("fixed"), ["per month"]);
});

test("plans stand side by side in a blog's text column", async (t) => {
  for (const [width, size] of [[580, 16], [620, 16.8], [610, 20], [700, 18]]) {
    const page = await shop.open(t, `<div style="width: ${width}px; font-size: ${size}px">${shop.table("hosting")}</div>`);
    assert.equal(await rowsOf(page), 1, `${width} px`);
    assert.ok(await page.locator("[part~=plan]").evaluateAll((cards) => cards.every((it) => it.scrollWidth <= it.clientWidth)));
  }
  const page = await shop.open(t, `<div style="width: 610px; font-size: 20px">${shop.table("many")}</div>`);
  assert.equal(await rowsOf(page), 3);
});

test("print is black on white, with whole cards and every column", async (t) => {
  const style = 'style="--plan-compare-text: #eee; --plan-compare-surface: #111"';
  // The width of A4 within its margins.
  const viewport = { width: 717, height: 1000 };
  const page = await shop.open(t, DARK_PAGE + shop.table("many", `layout="page" theme="dark" ${style}`), { viewport });
  await page.emulateMedia({ media: "print" });
  assert.deepEqual(await computed(page, "[part=price], [part=name], [part=title]", "color"), ["rgb(0, 0, 0)"]);
  assert.deepEqual(await computed(page, ".cards > *, tr", "breakInside"), ["avoid"]);
  const edges = await page.locator("th[part~=plan]:visible").evaluateAll((heads) => heads.map((it) => it.getBoundingClientRect().right));
  assert.equal(edges.filter((edge) => edge <= viewport.width).length, 5);
});
