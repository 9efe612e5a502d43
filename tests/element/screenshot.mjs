// Makes the README's picture: `node tests/element/screenshot.mjs`, after `cargo xtask demo` has built the binary.
import { join } from "node:path";
import { launchBrowser, openPage, root, startDemo } from "../support/index.mjs";
import { event, recordEvents } from "./shop.mjs";

const WIDTH = 1280;
const MATRIX_ROWS = 4;

const [demo, browser] = await Promise.all([startDemo(), launchBrowser()]);
try {
  const page = await openPage(browser, { viewport: { width: WIDTH, height: 1600 }, reducedMotion: "reduce" });
  await recordEvents(page);
  await page.goto(`${demo.url}/demo/tidegauge/`);
  await event(page, "plans-load");
  const bottom = ({ y, height }) => Math.round(y + height);
  const top = bottom(await page.locator(".demo-bar").boundingBox());
  const end = bottom(await page.locator("tr[part=feature]").nth(MATRIX_ROWS - 1).boundingBox());
  await page.screenshot({ path: join(root, "docs/images/storefront.png"), clip: { x: 0, y: top, width: WIDTH, height: end - top } });
} finally {
  await Promise.all([demo.stop(), browser.close()]);
}
