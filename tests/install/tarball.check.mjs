// The examples, built from the packed tarball in a folder outside the checkout.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { root, serveStatic, tarball, useBrowser } from "../support/index.mjs";
import { assertNodeExample, assertPricingPage, copyExamples, run } from "./outside.mjs";

const browser = useBrowser();
const folder = copyExamples();
const tool = (name) => join(folder, "node_modules/.bin", name);
/** Both releases call their program `vite`. */
const vite = (name = "vite") => join(folder, "node_modules", name, "bin/vite.js");
const wasmFilesIn = (path) => readdirSync(join(folder, path)).filter((name) => name.endsWith(".wasm"));

before(async () => {
  await run(folder, "npm", "ci", "--ignore-scripts", "--include=dev");
  await run(folder, "npm", "install", "--include=dev", tarball);
});

async function serve(t, path) {
  const server = await serveStatic({ folder: join(folder, path) });
  t.after(server.stop);
  return server.url;
}

async function viteBuild(t, example, release) {
  await run(folder, vite(release), "build", example);
  return serve(t, `${example}/dist`);
}

function viteDev(t, example, release) {
  const server = spawn(vite(release), [example, "--host", "127.0.0.1", "--port", "0", "--force"], { cwd: folder });
  t.after(() => server.kill("SIGKILL"));
  let output = "";
  return new Promise((resolve, reject) => {
    server.stderr.on("data", (chunk) => (output += chunk));
    server.stdout.on("data", (chunk) => {
      output += chunk;
      const url = /http:\/\/[\d.]+:\d+\//.exec(stripVTControlCharacters(output));
      if (url) resolve(url[0]);
    });
    server.on("exit", () => reject(new Error(`Vite stopped:\n${output}`)));
  });
}

test("plain Node", () => assertNodeExample(folder));

test("init(bytes)", async () => {
  assert.equal(await run(folder, "node", "bytes/index.mjs"), "3 plans\n");
});

test("a script tag with no bundler", async (t) => {
  await assertPricingPage(await browser.page(t), `${await serve(t, ".")}/script-tag/`);
});

/** Waits for the table, and then for its German text, which is in a file of its own. */
async function assertTranslated(page) {
  const period = page.locator('[part~="period"]').first();
  await period.filter({ hasText: "month" }).waitFor();
  await page.locator("plan-compare").evaluate((table) => (table.locale = "de"));
  await period.filter({ hasText: "Monat" }).waitFor();
}

for (const release of ["vite", "vite7"]) {
  for (const example of ["vite", "react"]) {
    test(`${release} dev of the ${example} example`, async (t) => {
      const page = await browser.page(t, { expectConsole: [/^debug: \[vite\] connect/, /React DevTools/] });
      await assertPricingPage(page, await viteDev(t, example, release));
      await assertTranslated(page);
    });
  }

  test(`${release} build, with the wasm and the translations as files`, async (t) => {
    const page = await browser.page(t);
    await assertPricingPage(page, await viteBuild(t, "vite", release));
    await assertTranslated(page);
    assert.equal(wasmFilesIn("vite/dist/assets").length, 2);
  });
}

for (const example of ["react", "vue"]) {
  test(`vite build of the ${example} example`, async (t) => {
    await assertPricingPage(await browser.page(t), await viteBuild(t, example));
  });
}

test("the React example type-checks", () => run(folder, tool("tsc"), "--project", "react"));

test("webpack", async (t) => {
  const log = await run(join(folder, "webpack"), tool("webpack"), "--mode", "production");
  assert.doesNotMatch(log, /Critical dependency|Module not found/);
  await assertPricingPage(await browser.page(t), await serve(t, "webpack"));
  assert.equal(wasmFilesIn("webpack/dist").length, 2);
});

async function esbuild(t, flags) {
  rmSync(join(folder, "esbuild/dist"), { recursive: true, force: true });
  await run(folder, tool("esbuild"), "esbuild/main.js", "--bundle", "--outdir=esbuild/dist", ...flags);
  const headers = { "content-security-policy": "script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'" };
  const server = await serveStatic({ folder: join(folder, "esbuild"), headers });
  t.after(server.stop);
  return server.url;
}

for (const flags of [[], ["--format=esm", "--splitting", "--minify"]]) {
  test(`esbuild --bundle ${flags.join(" ")}`, async (t) => {
    const page = await browser.page(t);
    await assertPricingPage(page, await esbuild(t, flags));
    await assertTranslated(page);
  });
}

test("where a bundler leaves the files behind, following the advice mends it", async (t) => {
  const url = await esbuild(t, ["--format=esm", "--conditions=production"]);
  const page = await browser.page(t, { expectConsole: [/404/] });
  await page.addInitScript(() => addEventListener("plans-error", ({ detail }) => (globalThis.advice = detail.advice)));
  await page.goto(url);
  const advice = await (await page.waitForFunction(() => globalThis.advice)).jsonValue();
  const endings = Array.from(advice.matchAll(/dist\/\*(\.\w+)/g), ([, ending]) => ending);
  const filter = (file) => file.endsWith("dist") || endings.some((ending) => file.endsWith(ending));
  cpSync(join(folder, "node_modules/plancompare/dist"), join(folder, "esbuild/dist"), { recursive: true, filter });
  await assertPricingPage(page, url);
  await assertTranslated(page);
});

test("React hydrates PlanCompare with its markup, properties, listeners and ref", async (t) => {
  cpSync(join(root, "tests/install/hydration"), join(folder, "hydration"), { recursive: true });
  writeFileSync(join(folder, "hydration/index.html"), await run(folder, "node", "hydration/server.js"));
  // Only React's development build reports a mismatch.
  await run(folder, tool("esbuild"), "hydration/client.js", "--bundle", "--outdir=hydration/dist");
  const page = await browser.page(t, { expectConsole: [/React DevTools/] });
  await page.goto(await serve(t, "hydration"));
  await page.getByText("Drawn by the server").waitFor();

  await page.evaluate(() => globalThis.hydrate());
  const button = page.locator('[data-plan-id="price_team_monthly"] [part~="cta"]', { hasText: "Join" });
  for (const count of [1, 2]) {
    await button.click();
    await page.getByText(`${count} picks, 1 loads, PLAN-COMPARE`).waitFor();
  }
  const attributes = await page.locator("plan-compare").evaluate((table) => Array.from(table.attributes, (it) => `${it.name}=${it.value}`));
  assert.deepEqual(attributes.toSorted(), ["add-ons=sso", "class=wide", "period=month", 'tab=R&D "<1"']);
});

test("a Web Worker", async (t) => {
  const page = await browser.page(t);
  await page.goto(await viteBuild(t, "worker"));
  await page.getByText("3 plans").waitFor();
});
