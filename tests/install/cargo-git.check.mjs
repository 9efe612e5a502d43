// Installs the last commit, not the working tree.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { repositoryUrl, startDemo, temporaryFolder, useBrowser } from "../support/index.mjs";
import { run } from "./outside.mjs";

const browser = useBrowser();

test("cargo install --git gives a binary whose demo works from any folder", async (t) => {
  const prefix = temporaryFolder();
  await run(prefix, "cargo", "install", "--git", repositoryUrl, "--root", prefix, "plancompare");

  const demo = await startDemo({ program: join(prefix, "bin/plancompare"), cwd: temporaryFolder() });
  t.after(demo.stop);
  const page = await browser.page(t);
  const wasm = page.waitForResponse(/element-\w+\.wasm$/);
  await page.goto(`${demo.url}/demo/`);
  assert.match(await page.locator('[part~="price"]').first().innerText(), /\d/);
  assert.equal((await wasm).status(), 200);
});
