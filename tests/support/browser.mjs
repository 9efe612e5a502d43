import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

const DEADLINE_MS = 60_000;
const NAMES = ["chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const candidates = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((file) => existsSync(file));
  if (!found) throw new Error("Chromium is not on PATH: install it, or set CHROMIUM to its path");
  return found;
}

/** Starts headless Chromium, which can reach nothing but loopback. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"],
  });
}

/** A page in a context of its own (`options` are Playwright's), with all console output and uncaught errors in `page.logged`. */
export async function openPage(browser, options = {}) {
  const context = await browser.newContext({ locale: "en-US", timezoneId: "UTC", ...options });
  context.setDefaultTimeout(DEADLINE_MS);
  const page = await context.newPage();
  page.logged = [];
  page.on("console", (message) => page.logged.push(`${message.type()}: ${message.text()} (${message.location().url})`));
  page.on("pageerror", (error) => page.logged.push(`uncaught: ${error.stack ?? error}`));
  return page;
}

/**
 * One Chromium for a test file. Call it at the top level:
 *
 *     const browser = useBrowser();
 *     test("…", async (t) => { const page = await browser.page(t, { viewport, expectConsole: [/404/] }); });
 *
 * The page closes with its test, which fails if anything reached the console that `expectConsole` does not match.
 */
export function useBrowser() {
  let launched;
  after(async () => (await launched)?.close());
  return {
    async page(t, { expectConsole = [], ...options } = {}) {
      const page = await openPage(await (launched ??= launchBrowser()), options);
      t.after(async () => {
        const unexpected = page.logged.filter((line) => !expectConsole.some((pattern) => pattern.test(line)));
        await page.context().close();
        // A failed test reports its own error only, and the console usually explains it.
        unexpected.forEach((line) => t.diagnostic(line));
        assert.deepEqual(unexpected, [], "the console is not empty");
      });
      return page;
    },
  };
}
