import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible } from "../support/index.mjs";
import { button, copy, field, go, openExample, paste, pick, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();
const chart = (page, name) => page.getByRole("region", { name });

test("the break-even is marked, and the chart answers to pointer, keys and its table", async (t) => {
  const page = await explorer.open(t);
  await paste(page, reply([["Monthly", 10], ["Yearly", 96, "yearly"]]));
  await go(page, "Cost");
  const time = chart(page, "Total paid over time");
  // The tenth charge of 10 passes 96; the renewal makes 192, which the twentieth passes.
  await shows(time.locator(".events li"), ["Yearly is cheaper than Monthly from month 10 From 15 Oct 2027 until 15 Jan 2028, and again from month 20."]);
  assert.equal(await time.locator(".marker").count(), 1);
  await shows(time.locator(".totals dd"), ["240.00 USD", "192.00 USD Lowest"]);

  const [plot, tooltip] = [time.getByRole("slider"), time.locator(".tooltip")];
  await plot.press("Home");
  await plot.press("ArrowRight");
  await shows(tooltip, ["Month 2, to 14 Mar 2027 A Monthly 20.00 USD B Yearly 96.00 USD"]);
  const { width } = await plot.boundingBox();
  await plot.hover({ position: { x: width - 5, y: 50 } });
  await shows(tooltip, ["Month 24, to 14 Jan 2029 A Monthly 240.00 USD B Yearly 192.00 USD"]);

  await field(page, "Horizon in months").fill("3");
  await time.getByText("Show the data").click();
  await shows(time.locator("td"), ["10.00 USD", "96.00 USD", "20.00 USD", "96.00 USD", "30.00 USD", "96.00 USD"]);
  await shows(time, /No ranked plan overtakes another/);
  await assertAccessible(page);
});

test("the crossover by quantity is exact", async (t) => {
  const page = await explorer.open(t);
  await openExample(page, "Chargebee");
  await pick(page, "Desk Yearly", "Call Centre");
  await go(page, "Cost");
  await field(page, "Horizon in months").fill("12");
  const quantity = chart(page, "Cost against quantity");
  // A year of n agents: 190n against 12 × (5 × 29 + 20 × 15 + 9 × (n − 25)), which is 2,640 + 108n.
  await shows(quantity.locator(".events li"), ["Call Centre is cheaper than Desk Yearly from 33 units 6,204.00 EUR against 6,270.00 EUR."]);
  await quantity.getByRole("slider").press("End");
  await shows(quantity.locator(".tooltip"), ["50 units A Desk Yearly 9,500.00 EUR B Call Centre 8,040.00 EUR"]);
  await quantity.getByText("Show the data").click();
  await shows(quantity.locator("tbody tr").nth(6), ["7 units 1,330.00 EUR 2,100.00 EUR"]);
  await assertAccessible(page);
});

test("another currency needs a typed rate, and an unknown price is drawn as unknown", async (t) => {
  const page = await explorer.open(t);
  await paste(page, reply([["Dollar", 10], ["Tether", 9, "monthly", { currency: "USDT" }], ["Odd", null]]));
  await go(page, "Cost");
  const time = chart(page, "Total paid over time");
  await shows(page.locator(".note"), /Tether is not charted: it is charged in USDT/);
  await field(page, "1 USDT in USD").fill("1,01");
  await shows(page.getByRole("alert"), /The rate/);
  await assertAccessible(page);
  await field(page, "1 USDT in USD").fill("1.01");
  await shows(time, /at your rate of 1 USDT = 1\.01 USD/);
  await shows(time.locator(".totals dd"), ["240.00 USD", "218.16 USD Lowest known", "unknown"]);
  await time.getByRole("slider").press("End");
  await shows(time.locator(".tooltip p"), ["A Dollar 240.00 USD", "B Tether 218.16 USD", "C Odd unknown"]);
  assert.equal(await time.locator(".series-2 .line.unknown").count(), 1);
  assert.equal(await time.locator(".series-2 .line:not(.unknown)").getAttribute("d"), "");
});

test("usage and add-ons change the totals, have a chart, and travel in a link", async (t) => {
  const month = { count: 1, unit: "month" };
  const flat = (amount) => ({ model: "flat", amount });
  const plan = (name, price, rest) => ({
    id: name, name, meters: [{ id: "storage", label: "Storage", unit: "GB" }], ...rest,
    offers: [{ currency: "USD", phases: [{ kind: "regular", period: month, price }] }],
  });
  const rate = { model: "includedUnits", units: 100, price: { model: "perUnit", amount: "0.25" } };
  const addOns = [{ id: "disk", name: "Disk", prices: [{ currency: "USD", period: month, price: { model: "perUnit", amount: "5" } }] }];
  const plans = [
    plan("Metered", { model: "withUsage", base: flat("10"), usage: [{ meter: "storage", price: rate }] }, { addOns }),
    plan("Flat", flat("30"), { covers: { storage: 500 } }),
  ];
  const page = await explorer.open(t);
  await paste(page, JSON.stringify({ schemaVersion: 1, plans }));
  await go(page, "Plans");
  await shows(page.getByRole("rowgroup"), /10\.00 USD \+ usage.*Storage: 100 GB included, then 0\.25 USD per GB; 1 add-on/);
  await go(page, "Cost");
  const totals = (scope) => chart(scope, "Total paid over time").locator(".totals dd");
  await shows(totals(page), ["unknown", "720.00 USD"]);
  // 10 + 80 × 0.25 is 30.
  await shows(chart(page, "Cost against usage").locator(".events li"), ["Flat is cheaper than Metered from 181 GB 720.00 USD against 726.00 USD."]);

  await field(page, "Storage (GB)").fill("120");
  await shows(totals(page), ["360.00 USD Lowest", "720.00 USD"]);
  await field(page, "Disk").check();
  await field(page, "Quantity of Disk").fill("3");
  await shows(totals(page), ["720.00 USD", "720.00 USD"]);
  await shows(page.locator(".remarks"), /Flat cannot have Disk/);
  await assertAccessible(page);

  await button(page, "Share or export").click();
  const opened = await explorer.open(t, { url: await copy(page, "Copy the link") });
  await shows(totals(opened), ["720.00 USD", "720.00 USD"]);
  assert.equal(await field(opened, "Quantity of Disk").inputValue(), "3");
});

test("a promotion lowers the total, and the chart says so until it ends", async (t) => {
  const phases = [{ kind: "regular", period: { count: 1, unit: "month" }, price: { model: "flat", amount: "40" } }];
  const promotion = {
    id: "c1", code: "SPRING", availableUntil: "2027-01-31",
    discount: { kind: "percent", percent: "25" }, duration: { kind: "payments", count: 3 },
  };
  const page = await explorer.open(t);
  await paste(page, JSON.stringify({ schemaVersion: 1, plans: [{ id: "pro", name: "Pro", promotion, offers: [{ currency: "USD", phases }] }] }));
  await go(page, "Cost");
  // 3 × 30 + 21 × 40.
  await shows(page.locator(".totals dd"), /^930\.00 USD/);
  await shows(page.locator(".remarks li"), ["The promotion SPRING (25% off for 3 payments) is counted for Pro."]);
  await field(page, "Starting on").fill("2027-02-01");
  await shows(page.locator(".totals dd"), /^960\.00 USD/);
  await shows(page.locator(".remarks li"), []);
});
