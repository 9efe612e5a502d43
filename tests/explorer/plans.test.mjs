import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { button, choose, field, go, manyPlans, openExample, paste, pick, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();
const names = (page) => page.locator(".row .name");

test("plans are searched, filtered, sorted and picked", async (t) => {
  const page = await explorer.open(t);
  await paste(page, reply([["Pro Monthly", 14], ["Pro Yearly", 96, "yearly"], ["Odd", "1,299"], ["Old", 5, "monthly", { active: false }]]));
  await go(page, "Plans");
  await shows(page.getByRole("row").nth(2), /96\.00 USD every year ≈ 8\.00 USD saves 42%/);
  await button(page, "Price").click();
  await shows(page.locator(".row .figure b"), ["5.00 USD", "14.00 USD", "96.00 USD", "Unknown"]);
  await button(page, "Price").click();
  await shows(names(page), ["Pro Yearly", "Pro Monthly", "Old", "Odd"]);
  await field(page, "Status").selectOption("On sale");
  await field(page, "Billed").selectOption("every month");
  await shows(names(page), ["Pro Monthly", "Odd"]);
  await field(page, "Search").fill("yearly");
  await assertAccessible(page);
  await button(page, "Clear the filters").click();
  await pick(page, "Pro Yearly", "Old");
  await assertAccessible(page);
  await button(page, "Compare").click();
  await shows(page.locator(".chip .clip"), ["Pro Yearly", "Old"]);
});

test("with 10,000 plans the document does not grow, and the last is in reach", async (t) => {
  const page = await explorer.open(t);
  const sizes = [];
  for (const count of [100, 10_000]) {
    await choose(page, { "plans.json": manyPlans(count) });
    const size = [];
    for (const name of ["Checks", "Cost", "Inspect", "Plans"]) {
      await go(page, name);
      size.push(await page.locator("*").count());
    }
    sizes.push(size);
    if (count === 100) {
      await go(page, "Sources");
      await button(page, "Remove plans.json").click();
    }
  }
  assert.deepEqual(sizes[1], sizes[0]);
  await page.getByRole("table").evaluate((list) => (list.scrollTop = list.scrollHeight));
  await shows(names(page).last(), ["Plan 4999 Yearly"]);
  assert.ok((await names(page).count()) < 30);
  await field(page, "Search").fill("plan 4321 yearly");
  // The second has the id plan_4321.
  await shows(names(page), ["Plan 2160 Yearly", "Plan 4321 Yearly"]);
  await shows(page.locator(".foot [role=status]"), ["2 of 10,000 plans"]);
});

for (const colorScheme of ["light", "dark"]) {
  test(`every page fits a small phone, in ${colorScheme}`, async (t) => {
    const page = await explorer.open(t, { colorScheme, viewport: { width: 320, height: 640 } });
    await openExample(page, "Stripe");
    await paste(page, reply([["W".repeat(300), "123456789012345678.25"]]));
    for (const name of ["Sources", "Plans", "Cost", "Inspect", "Checks", "Diff", "Embed"]) {
      await go(page, name);
      if (name === "Embed") await page.locator("[part~=price]").first().waitFor();
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
      // The other tests run in light.
      if (colorScheme === "dark") await assertAccessible(page);
    }
  });
}
