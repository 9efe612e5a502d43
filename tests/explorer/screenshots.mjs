// Makes the manual's pictures of the explorer: `node tests/explorer/screenshots.mjs`, after `cargo xtask web`.
import { join } from "node:path";
import { launchBrowser, openPage, root, serveStatic, webDir } from "../support/index.mjs";
import { button, field, go, openExample, visit } from "./explorer.mjs";

const WIDTH = 1280;

const [server, browser] = await Promise.all([serveStatic({ folder: webDir }), launchBrowser()]);
try {
  const page = await openPage(browser, { viewport: { width: WIDTH, height: 800 }, reducedMotion: "reduce" });
  /** From the top of the page to just below `last`. */
  async function save(name, last) {
    await page.mouse.move(0, 0);
    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await page.locator(last).first().boundingBox();
    await page.setViewportSize({ width: WIDTH, height: Math.round(y + height + 16) });
    await page.screenshot({ path: join(root, `docs/images/explorer-${name}.png`) });
    await page.setViewportSize({ width: WIDTH, height: 800 });
  }

  await visit(page, `${server.url}/explorer/`);
  await openExample(page, "Stripe");
  await page.locator(".news").waitFor({ state: "hidden" });
  await go(page, "Cost");
  await save("cost", "main section");

  await go(page, "Embed");
  await field(page, "Green").check();
  await field(page, "Highlight").selectOption("Team (monthly)");
  await page.locator("[part~=highlighted]").waitFor();
  await save("embed", ".preview");

  await page.emulateMedia({ colorScheme: "dark" });
  await go(page, "Inspect");
  await button(page, /^Period/).click();
  await save("inspect", ".panes");
} finally {
  await Promise.all([server.stop(), browser.close()]);
}
