import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { assertAccessible, runCommand, serveStatic } from "../support/index.mjs";
import { button, copy, download, field, go, paste, pick, reply, shows, useExplorer } from "./explorer.mjs";

const explorer = useExplorer();

test("the catalog is the command line's, and no cell of a CSV is a formula", async (t) => {
  const page = await explorer.open(t);
  const text = reply([["=1+1", 10], ["@SUM(A1)", 96, "yearly"], ["+1;-2", 5, "monthly", { active: false }]]);
  await paste(page, text);
  await button(page, "Share or export").click();
  await assertAccessible(page);
  for (const [name, flags] of [["catalog.json", []], ["public.json", ["--public"]]]) {
    assert.deepEqual(JSON.parse(await download(page, name)), JSON.parse(runCommand(["normalize", "-", ...flags], { input: text })));
  }
  for (const [name, rows] of [["plans.csv", 3], ["comparison.csv", 2]]) {
    const csv = await download(page, name);
    assert.equal(csv.trim().split("\r\n").length, 1 + rows);
    assert.match(csv, /,'=1\+1,active,USD,,month,10,/);
    assert.doesNotMatch(csv, /(^|[,;])["\s]*[=+\-@]/m);
  }
});

test("a link restores the view, and holds the public catalog and nothing else", async (t) => {
  const page = await explorer.open(t);
  const secrets = { subscriberCount: 31337, card: { number: "4242424242424242" } };
  await paste(page, reply([["Monthly", 10, "monthly", secrets], ["Yearly", 96, "yearly"], ["Other", 7], ["Unreleased", 1, "monthly", { active: false }]]));
  await pick(page, "Yearly", "Monthly");
  await go(page, "Cost");
  await field(page, "Horizon in months").fill("12");
  await button(page, "Share or export").click();
  const link = await copy(page, "Copy the link");
  const [address, packed] = link.split("#v1.");
  assert.equal(address, page.url());
  const contents = inflateRawSync(Buffer.from(packed, "base64url")).toString();
  assert.deepEqual(JSON.parse(contents).sources[0].catalog.plans.map(({ name }) => name), ["Monthly", "Yearly", "Other"]);
  assert.doesNotMatch(contents, /31337|4242|subscriberCount|trialDays|Unreleased/);

  const opened = await explorer.open(t, { url: link });
  assert.match(await opened.getByRole("slider").getAttribute("aria-valuetext"), /^Month 12, .*Yearly: 96\.00 USD; Monthly: 120\.00 USD$/);
  await assertAccessible(opened);
  await opened.goto(link.slice(0, -40));
  await shows(opened.getByRole("alert"), /damaged or cut short/);
});

test("checkout is inert for plans from a link, whoever wrote it", async (t) => {
  const till = await serveStatic();
  t.after(till.stop);
  const catalog = JSON.parse(runCommand(["normalize", "-"], { input: reply([["Pro", 10]]) }));
  Object.assign(catalog.plans[0], { checkoutUrl: `${till.url}/pay`, presentation: { checkoutTemplate: `${till.url}/{quantity}` } });
  const packed = deflateRawSync(JSON.stringify({ view: { page: "embed" }, sources: [{ label: "Gift", catalog }] })).toString("base64url");
  const page = await explorer.open(t);
  const link = `${page.url()}#v1.${packed}`;
  await page.goto(link);
  await shows(page.locator(".note").first(), /checkout is switched off/);
  await page.locator("[part~=cta]").click();
  await shows(page.locator(".preview .note"), /no checkout link/);
  assert.equal(await page.locator("a[href]").count(), 0);
  assert.ok(!(await copy(page, "Copy the snippet")).includes(till.url));
  assert.deepEqual([page.url(), till.requests], [link, []]);
});
