// What the explorer's tests, screenshots and benchmark share.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { root, serveStatic, useBrowser, webDir } from "../support/index.mjs";

const DEADLINE_MS = 60_000;
const TODAY = new Date("2027-01-15T12:00:00Z");

export const examplePath = (name) => join(root, "www/explorer/examples", name);
export const exampleText = (name) => readFileSync(examplePath(name), "utf8");
export const button = (scope, name) => scope.getByRole("button", { name, exact: typeof name === "string" });
export const field = (scope, name) => scope.getByLabel(name, { exact: true });

/** An OpenPay reply. Each plan is `[name, amount, interval?, further fields?]`. */
export function reply(plans) {
  const plan = ([name, amount, interval = "monthly", rest], index) => (
    { id: `plan_${index}`, name, amount, currency: "USD", interval, trialDays: 0, active: true, ...rest }
  );
  return JSON.stringify({ plans: plans.map(plan) });
}

/** `Plan 0 Monthly` at 10, `Plan 0 Yearly` at 100, `Plan 1 Monthly` at 11 and so on. */
export function manyPlans(count) {
  return reply(Array.from({ length: count }, (_, index) => {
    const number = index >> 1;
    return index % 2 ? [`Plan ${number} Yearly`, 10 * (10 + number), "yearly"] : [`Plan ${number} Monthly`, 10 + number];
  }));
}

/** For a test file: opens the explorer on `TODAY`, from plain static files unless given a `url`. */
export function useExplorer() {
  const browser = useBrowser();
  let started;
  after(async () => (await started)?.stop());
  return {
    browser,
    async open(t, { url, ...options } = {}) {
      const page = await browser.page(t, { permissions: ["clipboard-read", "clipboard-write"], ...options });
      await visit(page, url ?? `${(await (started ??= serveStatic({ folder: webDir }))).url}/explorer/`);
      return page;
    },
  };
}

export async function visit(page, url) {
  await page.clock.setFixedTime(TODAY);
  await page.goto(url);
  await page.getByRole("navigation").waitFor();
}

export async function go(page, name) {
  await button(page.getByRole("navigation"), new RegExp(`^${name}`)).click();
  await page.locator("[aria-current=page]", { hasText: name }).waitFor();
}

/** Does `action`, and waits until the explorer has read what it brought. */
export async function bring(page, action) {
  // The page's first `main` only says that the explorer is starting, and has no `aria-busy`.
  await page.locator("main[aria-busy]").evaluate((main, deadline) => {
    globalThis.brought = new Promise((resolve) => {
      setTimeout(resolve, deadline, false);
      new MutationObserver(() => main.ariaBusy === "false" && resolve(true)).observe(main, { attributeFilter: ["aria-busy"] });
    });
  }, DEADLINE_MS);
  await action();
  assert.ok(await page.evaluate(() => globalThis.brought), "the explorer did not finish reading");
}

export const openExample = (page, vendor) => bring(page, () => page.locator(".example", { hasText: vendor }).click());

export async function paste(page, text) {
  await field(page, "Paste JSON").fill(text);
  await bring(page, () => button(page, "Read plans").click());
}

/** `files` is a list of paths, or maps names to content. */
export function choose(page, files) {
  const described = ([name, content]) => ({ name, mimeType: "application/json", buffer: Buffer.from(content) });
  const chosen = Array.isArray(files) ? files : Object.entries(files).map(described);
  return bring(page, () => page.locator("[type=file]").setInputFiles(chosen));
}

export async function pick(page, ...names) {
  await go(page, "Plans");
  for (const name of names) await field(page, `Pick ${name}`).check();
}

export async function copy(page, label) {
  await page.evaluate(() => navigator.clipboard.writeText(""));
  await button(page, label).click();
  await eventually(() => page.evaluate(async () => (await navigator.clipboard.readText()) !== ""), true);
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function download(page, name) {
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  assert.equal(saved.suggestedFilename(), name);
  return readFileSync(await saved.path(), "utf8");
}

/** Waits until `read` gives `expected`, or text that matches it. */
export async function eventually(read, expected) {
  const isPattern = expected instanceof RegExp;
  const deadline = Date.now() + DEADLINE_MS;
  for (;;) {
    const actual = await read();
    if (isPattern ? expected.test(actual) : isDeepStrictEqual(actual, expected)) return;
    if (Date.now() > deadline) return isPattern ? assert.match(actual, expected) : assert.deepEqual(actual, expected);
    await sleep(25);
  }
}

/** Waits until the elements' texts, with white space collapsed, are `expected` or together match it. */
export function shows(locator, expected) {
  const texts = async () => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  return eventually(expected instanceof RegExp ? async () => (await texts()).join("\n") : texts, expected);
}
