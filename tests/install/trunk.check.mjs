// Run after `cargo xtask trunk build`.
import { join } from "node:path";
import { test } from "node:test";
import { root, serveStatic, useBrowser } from "../support/index.mjs";

const browser = useBrowser();

test("the explorer that Trunk built starts", async (t) => {
  const server = await serveStatic({ folder: join(root, "target/trunk") });
  t.after(server.stop);
  // Chromium warns that it ignores the `integrity` on Trunk's preload links.
  const page = await browser.page(t, { expectConsole: [/^warning: The `integrity` attribute/] });
  await page.goto(server.url);
  await page.getByRole("button", { name: "Stripe" }).first().waitFor();
});
