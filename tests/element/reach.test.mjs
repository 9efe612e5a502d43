// Accessibility, widths and theming.
import assert from "node:assert/strict";
import test from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { catalog, many, saas, seats, terms } from "./catalogs.mjs";
import { card, event, shows, useShop } from "./shop.mjs";

const everything = catalog([...saas.plans, ...seats.plans, ...terms.plans.slice(1, 3)], { staleSince: "2026-01-01" });
const shop = await useShop({ saas });
const set = (page, properties) => page.locator("plan-compare").evaluate((table, given) => void Object.assign(table, given), properties);

/** Hands the element a catalog, and waits until it is drawn. */
async function draw(page, properties) {
  await page.evaluate(() => (globalThis.events.length = 0));
  await set(page, properties);
  await event(page, "plans-load");
}

for (const theme of ["light", "dark"]) {
  for (const layout of ["cards", "matrix"]) {
    test(`axe finds nothing in ${theme} ${layout}`, async (t) => {
      const page = await shop.open(t, "<plan-compare></plan-compare>", { until: null });
      await draw(page, { catalog: everything, theme, layout, period: "year", highlight: "pro-y", current: "starter-y" });
      await page.getByText("What you will pay").first().click();
      await assertAccessible(page);
      await page.setViewportSize({ width: 320, height: 640 });
      await assertAccessible(page);
    });
  }
}

test("axe finds nothing in the error state", async (t) => {
  const page = await shop.open(t, '<plan-compare src="/none"></plan-compare>', { until: "plans-error", expectConsole: [/404/] });
  await assertAccessible(page);
});

test("the keyboard reaches everything, and new prices are announced", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("Tab", "ArrowRight");
  await page.getByRole("status").getByText("Starter: $96 per year. Pro: $245 per year. Scale: $1,200 per year.").waitFor();
  await press("Tab", "ArrowUp");
  await shows(page, ["€130", "€12,000", "$1,200"]);
  await press("Tab", "Tab", "Tab", "Enter");
  await card(page, "starter-y").getByText("If you start today").waitFor();
  await press("Tab");
  assert.equal(await page.locator("a:focus-visible").evaluate((link) => getComputedStyle(link).outlineStyle), "solid");
  await press("Enter");
  await page.waitForURL("https://pay.example/pro-y");
});

test("the focus stays on a control that brings another with it", async (t) => {
  const page = await shop.open(t, shop.table("saas"));
  await page.getByRole("radio", { name: "Plans" }).press("ArrowRight");
  await page.getByRole("table").waitFor();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Space");
  await page.getByText("Backups").waitFor({ state: "detached" });
  assert.equal(await page.locator("input:focus").getAttribute("name"), "rows");
});

test("forced colours keep the chosen period marked, and reduced motion stops transitions", async (t) => {
  const page = await shop.open(t, shop.table("saas"), { forcedColors: "active", reducedMotion: "reduce" });
  const styles = await page.locator("[part=period-switch] label").evaluateAll((labels) =>
    labels.map((label) => getComputedStyle(label)).map((style) => [style.outlineStyle, style.transitionDuration]),
  );
  assert.deepEqual(styles, [["solid", "0s"], ["none", "0s"]]);
});

function overflow(table) {
  const cells = [...table.shadowRoot.querySelectorAll("[part~=plan], td")];
  const { scrollWidth, clientWidth } = document.documentElement;
  return { page: scrollWidth - clientWidth, cells: cells.filter((cell) => cell.scrollWidth > cell.clientWidth + 1).length };
}

test("1 to 12 plans fit every width from 320 px", async (t) => {
  const page = await shop.open(t, "<plan-compare></plan-compare>", { until: null });
  const catalogs = [...Array.from({ length: 12 }, (_, index) => many(index + 1)), terms];
  for (const [index, plans] of catalogs.entries()) {
    for (const layout of ["cards", "matrix"]) {
      await draw(page, { catalog: plans, layout, period: "year", locale: "de" });
      for (const width of [320, 560, 768, 1024, 1400]) {
        await page.setViewportSize({ width, height: 800 });
        const found = await page.locator("plan-compare").evaluate(overflow);
        assert.deepEqual(found, { page: 0, cells: 0 }, `catalog ${index + 1} as ${layout} at ${width} px`);
      }
    }
  }
});

test("prices are of one size, and they and the buttons line up across a row", async (t) => {
  const page = await shop.open(t, shop.table("saas", 'currency="EUR"'));
  for (const layout of ["cards", "matrix"]) {
    await draw(page, { catalog: saas, layout });
    for (const part of ["price", "cta"]) {
      const boxes = await page.locator(`[part=${part}]`).evaluateAll((parts) => parts.map((it) => it.getBoundingClientRect()));
      assert.equal(new Set(boxes.map(({ top, bottom }) => `${top} ${bottom}`)).size, 1, `${part} in ${layout}`);
    }
  }
});

test("the layout follows the container, not the window", async (t) => {
  const page = await shop.open(t, `<div style="width: 340px">${shop.table("saas")}</div>${shop.table("saas")}`);
  await event(page, "plans-load", 2);
  const tops = await page.locator("[part~=plan]").evaluateAll((cards) => cards.map((it) => it.getBoundingClientRect().top));
  assert.equal(new Set(tops.slice(0, 3)).size, 3);
  assert.equal(new Set(tops.slice(3)).size, 1);
});

test("a parent that shrinks to fit neither collapses the table nor overflows", async (t) => {
  const parents = ["display: flex; justify-content: center", "display: grid; place-items: center"];
  const body = parents.map((style) => `<div style="${style}"><div>${shop.table("saas")}</div></div>`).join("");
  const page = await shop.open(t, `<style>body { margin: 0 }</style>${body}`, { viewport: { width: 900, height: 700 } });
  await event(page, "plans-load", 2);
  assert.deepEqual(await page.locator("plan-compare").evaluateAll((tables) => tables.map((it) => it.offsetWidth)), [900, 900]);
});

test("it takes the host's font, custom properties and part styles", async (t) => {
  const style = `<style>body { font-family: monospace } plan-compare { --plan-compare-accent: rgb(200, 0, 0) }
    plan-compare::part(price) { color: rgb(0, 0, 200) }</style>`;
  const page = await shop.open(t, style + shop.table("saas", 'highlight="pro-m"'));
  const computed = (part, name) =>
    card(page, "pro-m").locator(`[part=${part}]`).evaluate((element, property) => getComputedStyle(element)[property], name);
  assert.equal(await computed("name", "fontFamily"), "monospace");
  assert.equal(await computed("cta", "backgroundColor"), "rgb(200, 0, 0)");
  assert.equal(await computed("price", "color"), "rgb(0, 0, 200)");
});

test("on a dark device a light page keeps a light table, unless the theme is auto", async (t) => {
  const page = await shop.open(t, shop.table("saas") + shop.table("saas", 'theme="auto"'), { colorScheme: "dark" });
  await event(page, "plans-load", 2);
  const surfaces = await card(page, "pro-m").evaluateAll((cards) => cards.map((it) => getComputedStyle(it).backgroundColor));
  assert.deepEqual(surfaces, ["rgb(255, 255, 255)", "rgb(23, 24, 29)"]);
});
