// Installs the last commit, not the working tree.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { repositoryUrl, serveStatic, useBrowser } from "../support/index.mjs";
import { assertNodeExample, assertPricingPage, copyExamples, run } from "./outside.mjs";

const browser = useBrowser();

test("npm install git+file://… gives a working package", async (t) => {
  const folder = copyExamples();
  for (const name of ["package.json", "package-lock.json"]) rmSync(join(folder, name));
  await run(folder, "npm", "init", "--yes");
  await run(folder, "npm", "install", `git+${repositoryUrl}`);

  await assertNodeExample(folder);
  const server = await serveStatic({ folder });
  t.after(server.stop);
  await assertPricingPage(await browser.page(t), `${server.url}/script-tag/`);
});
