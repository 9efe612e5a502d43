// Makes the README's picture: `node tests/element/screenshot.mjs`, after `cargo xtask demo` has built the binary.
import { join } from "node:path";
import { launchBrowser, openPage, root, startDemo } from "../support/index.mjs";
import { event, recordEvents } from "./shop.mjs";

const MARGIN = 28;

const [demo, browser] = await Promise.all([startDemo(), launchBrowser()]);
try {
  const page = await openPage(browser, { viewport: { width: 1240, height: 1000 }, reducedMotion: "reduce" });
  await recordEvents(page);
  await page.goto(`${demo.url}/demo/`);
  await event(page, "plans-load");
  await page.getByRole("radio", { name: "Yearly" }).check();
  await page.locator("[part=saving]").first().waitFor();
  // A plain background keeps the file small.
  await page.evaluate(() => (document.body.style.background = "none"));
  const { x, y, width, height } = await page.locator("plan-compare .root").boundingBox();
  const clip = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  await page.screenshot({ path: join(root, "docs/images/storefront.png"), clip });
} finally {
  await Promise.all([demo.stop(), browser.close()]);
}
