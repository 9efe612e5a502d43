// Inspecting, checking and diffing.
import { test } from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { bring, button, choose, go, openExample, paste, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();
const region = (page, name) => page.getByRole("region", { name });
const marked = (page) => region(page, "As the vendor sent it").locator("mark");

test("a price, period or trial highlights the fields that it came from", async (t) => {
  const page = await explorer.open(t);
  await openExample(page, "Chargebee");
  await go(page, "Plans");
  await button(page, "Desk Monthly").click();
  await shows(marked(page), /"price": 1900/);
  await shows(region(page, "As plancompare reads it").locator("mark"), /"amount": "19(\.00)?"/);
  await button(page, "Period every month").click();
  await shows(marked(page), ['"period": 1,', '"period_unit": "month",']);
  await button(page, "Trial 14 days free").click();
  await shows(marked(page), ['"trial_period": 14,', '"trial_period_unit": "day"']);
  await assertAccessible(page);
});

test("a diagnostic links to its place, even where its plan was left out", async (t) => {
  const page = await explorer.open(t);
  await paste(page, reply([["Pro", 10], ["Odd", 10, "whenever"], ["Nameless", 10, "monthly", { id: null }]]));
  for (const [code, place] of [["plans[1].interval", /^"interval": "whenever",$/], ["plans[2]", /"id": null/]]) {
    await go(page, "Sources");
    await button(page, /diagnostics/).click();
    await page.locator("section:focus").waitFor();
    await button(page.locator(".finding", { hasText: code }), "Show the field").click();
    await shows(marked(page), place);
  }
  await assertAccessible(page);
});

test("each pricing check finds its mistake", async (t) => {
  const page = await explorer.open(t);
  for (const vendor of ["Pabbly", "Stripe", "Paddle", "AscendOTT"]) await openExample(page, vendor);
  await paste(page, reply([["Twin", 10], ["Twin", 12]]));
  await go(page, "Checks");
  await region(page, "No way to check out").locator("summary").click();
  for (const [check, finding] of [
    ["A longer period costs more", /"Learner Yearly" costs 239\.00 every year, but .* comes to 228\.00/],
    ["Buying more costs less", /180\.00 USD for 10 units, but only 154\.00 USD for 11/],
    ["A period is missing", /"Company.*" has no version billed every year/],
    ["A currency is missing", /"Business.*" has no price in EUR/],
    ["Duplicates", /"Twin" has the same name and period/],
    ["Past the end date", /"Festival Pass" is still active, but ended on 2025-11-30/],
    ["No way to check out", /"Solo.*" has no way to check out/],
  ]) await shows(region(page, check), finding);
  await assertAccessible(page);
  await button(region(page, "Past the end date"), "Inspect").click();
  await shows(page.locator("main h2.large"), ["Festival Pass"]);
});

test("two dropped versions are diffed as a buyer would feel it", async (t) => {
  const page = await explorer.open(t);
  await choose(page, {
    "old.json": reply([["Pro", 10], ["Team", 30, "monthly", { trialDays: 14 }], ["Pass", 5], ["Gone", 7]]),
    "new.json": reply([["Pro", "12.50"], ["Team", "30.00", "monthly", { trialDays: 7 }], ["Pass", 5, "weekly"], ["Fresh", 9, "monthly", { id: "fresh" }]]),
  });
  await go(page, "Diff");
  await shows(page.locator(".change"), [
    "Price 10.00 USD 12.50 USD up 25%",
    "Trial 14 days free 7 days free",
    "Billing every month every week",
    "Added 9.00 USD every month",
    "Withdrawn 7.00 USD every month",
  ]);
  await assertAccessible(page);
  await button(page, "Swap").click();
  await shows(page.locator(".change").first(), ["Price 12.50 USD 10.00 USD down 20%"]);
});

test("the empty diff offers an example", async (t) => {
  const page = await explorer.open(t);
  await go(page, "Diff");
  await bring(page, () => button(page, "Try an example").click());
  await shows(page.locator(".tallies > div"), ["Prices up 1", "Prices down 1", "Plans added 1", "Plans withdrawn 1", "Other changes 3"]);
});
