// docs/walkthrough.md and the README's route, run as they are printed, with the stand-in in place of Stripe.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import test, { after } from "node:test";
import { binary, packageDir, root, serveStatic, startPreview, startProxy, temporaryFolder, useBrowser } from "../support/index.mjs";
import { startStandIns } from "../support/stand-ins.mjs";

const browser = useBrowser();
const [standIns, site] = await Promise.all([startStandIns(), serveStatic()]);
after(() => Promise.all([standIns.stop(), site.stop()]));

const manual = readFileSync(join(root, "docs/walkthrough.md"), "utf8")
  .replaceAll("https://shop.example", site.url)
  .replace("rk_test_yours", standIns.stripe.key);
const blocks = Array.from(manual.matchAll(/^```(\w+)\n([^]*?)^```/gm), ([, language, code]) => ({ language, code }));
const block = (language) => blocks.find((it) => it.language === language).code;
const commands = blocks.filter((it) => it.language === "sh").flatMap((it) => it.code.trim().split("\n"));

test("the walk-through leads from a key to a checkout that charges what the card says", async (t) => {
  // tests/install runs the first.
  const [, setKey, init, list, check, preview, serve, ...others] = commands;
  assert.deepEqual(others, []);
  const cwd = temporaryFolder();
  const config = join(cwd, "plancompare.toml");
  const path = dirname(binary) + delimiter + process.env.PATH;
  const run = (command) =>
    execFileSync("bash", ["-eo", "pipefail", "-c", `${setKey}\n${command}`], { cwd, env: { PATH: path }, encoding: "utf8", stdio: "pipe" });

  run(init);
  const written = readFileSync(config, "utf8");
  const local = written.replace(/^# base_url = .*/m, `base_url = "${standIns.stripe.baseUrl}"`);
  assert.notEqual(local, written, "the config would lead to Stripe itself");
  writeFileSync(config, local);
  assert.match(run(list), /Team +490\.00 USD +every year.*price_team_yearly/);

  appendFileSync(config, block("toml"));
  writeFileSync(join(cwd, "features.csv"), block("csv"));
  assert.match(run(check), /read 8 plans/);

  const env = { STRIPE_API_KEY: standIns.stripe.key };
  const page = await browser.page(t);
  assert.equal(preview, "plancompare preview --config plancompare.toml");
  const previewing = await startPreview(cwd, { env });
  t.after(() => previewing.stop());
  await page.goto(previewing.url);
  await page.getByText("Most popular").first().waitFor();

  assert.equal(serve, "plancompare serve --config plancompare.toml");
  const proxy = await startProxy(readFileSync(config, "utf8"), { env, files: { "features.csv": block("csv") } });
  t.after(() => proxy.stop());
  site.routes["/"] = `<!doctype html><html lang="en"><title>Pricing</title>${block("html").replaceAll("https://plans.shop.example", proxy.url)}`;
  await page.goto(site.url);
  await page.getByRole("row", { name: /Audit log/ }).waitFor();
  await page.getByLabel("Yearly").check();
  await page.locator("input[name=quantity][type=text]").fill("3");
  const team = page.locator("li[data-plan-id=price_team_yearly]", { hasText: "$1,470" });
  await team.locator("[part=cta]").click();

  await page.waitForURL(/\/sandbox\/checkout\//);
  assert.equal(await page.locator("#today td").innerText(), "$0.00");
  assert.match(await page.locator("main").innerText(), /After the trial.*\$1470\.00/);
});

test("the README's route serves prices and starts a checkout", async () => {
  const [, code] = /^```js\n([^]*?)^```/m.exec(readFileSync(join(root, "README.md"), "utf8"));
  const local = code.replace('vendor = "stripe"', `$&\nbase_url = "${standIns.stripe.baseUrl}"`);
  assert.notEqual(local, code, "the config would lead to Stripe itself");
  const folder = temporaryFolder({ "route.mjs": local });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(packageDir, join(folder, "node_modules/plancompare"));
  process.env.STRIPE_API_KEY = standIns.stripe.key;
  const { GET, POST } = await import(join(folder, "route.mjs"));

  const table = "https://shop.example/plans/v1/tables/main";
  assert.match(await (await GET(new Request(`${table}/html`))).text(), /\$49/);
  const headers = { origin: "https://shop.example", host: "shop.example", "content-type": "application/json" };
  const body = JSON.stringify({ planId: "price_team_monthly" });
  const reply = await POST(new Request(`${table}/subscriptions`, { method: "POST", headers, body }));
  assert.match((await reply.json()).checkoutUrl, /\/sandbox\/checkout\//);
});
