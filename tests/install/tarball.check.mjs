// The examples, built from the packed tarball in a folder outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { join } from "node:path";
import { before, test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { serveStatic, tarball, useBrowser } from "../support/index.mjs";
import { assertNodeExample, assertPricingPage, copyExamples, run } from "./outside.mjs";

const browser = useBrowser();
const folder = copyExamples();
const tool = (name) => join(folder, "node_modules/.bin", name);

before(async () => {
  await run(folder, "npm", "ci", "--ignore-scripts", "--include=dev");
  await run(folder, "npm", "install", "--include=dev", tarball);
});

async function serve(t, path) {
  const server = await serveStatic({ folder: join(folder, path) });
  t.after(server.stop);
  return server.url;
}

async function viteBuild(t, example) {
  await run(folder, tool("vite"), "build", example);
  return serve(t, `${example}/dist`);
}

function viteDev(t, example) {
  const vite = spawn(tool("vite"), [example, "--host", "127.0.0.1", "--port", "0"], { cwd: folder });
  t.after(() => vite.kill("SIGKILL"));
  let output = "";
  return new Promise((resolve, reject) => {
    vite.stderr.on("data", (chunk) => (output += chunk));
    vite.stdout.on("data", (chunk) => {
      output += chunk;
      const url = /http:\/\/[\d.]+:\d+\//.exec(stripVTControlCharacters(output));
      if (url) resolve(url[0]);
    });
    vite.on("exit", () => reject(new Error(`Vite stopped:\n${output}`)));
  });
}

test("plain Node", () => assertNodeExample(folder));

test("init(bytes)", async () => {
  assert.equal(await run(folder, "node", "bytes/index.mjs"), "3 plans\n");
});

test("a script tag with no bundler", async (t) => {
  await assertPricingPage(await browser.page(t), `${await serve(t, ".")}/script-tag/`);
});

test("vite dev", async (t) => {
  const page = await browser.page(t, { expectConsole: [/^debug: \[vite\] connect/] });
  await assertPricingPage(page, await viteDev(t, "vite"));
});

for (const example of ["vite", "react", "vue"]) {
  test(`vite build of the ${example} example`, async (t) => {
    await assertPricingPage(await browser.page(t), await viteBuild(t, example));
  });
}

test("a bundled element finds its translations", async (t) => {
  const page = await browser.page(t);
  await page.goto(await viteBuild(t, "vite"));
  const period = page.locator('[part~="period"]').first();
  await period.filter({ hasText: "month" }).waitFor();
  await page.locator("plan-compare").evaluate((table) => (table.locale = "de"));
  await period.filter({ hasText: "Monat" }).waitFor();
});

test("the React example type-checks", () => run(folder, tool("tsc"), "--project", "react"));

test("webpack", async (t) => {
  const log = await run(join(folder, "webpack"), tool("webpack"), "--mode", "production");
  assert.doesNotMatch(log, /Critical dependency|Module not found/);
  await assertPricingPage(await browser.page(t), await serve(t, "webpack"));
});

test("a Web Worker", async (t) => {
  const page = await browser.page(t);
  await page.goto(await viteBuild(t, "worker"));
  await page.getByText("3 plans").waitFor();
});
