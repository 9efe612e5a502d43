import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { root, temporaryFolder } from "../support/index.mjs";

/** Runs a program as a user would, with none of this checkout's build settings, and returns its output. */
export async function run(cwd, program, ...args) {
  const ours = /^(CARGO_TARGET_DIR|NODE_TEST_CONTEXT|PLANCOMPARE_)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !ours.test(name)));
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** A copy of `examples` outside the checkout. */
export function copyExamples() {
  const folder = temporaryFolder();
  const filter = (file) => !["node_modules", "dist", ".next", ".astro"].includes(basename(file));
  cpSync(join(root, "examples"), folder, { recursive: true, filter });
  return folder;
}

/** The example pages show Team at $24.50, and say which plan was picked. */
export async function assertPricingPage(page, url) {
  await page.goto(url);
  const team = page.locator('[part~="plan"][data-plan-id="price_team_monthly"]');
  assert.match(await team.locator('[part~="price"]').innerText(), /\$24\.50/);
  await team.locator('[part~="cta"]').click();
  await page.getByText("Picked price_team_monthly").waitFor();
}

export async function assertNodeExample(folder) {
  assert.match(await run(folder, "node", "node/index.mjs"), /^A year of Team costs 294(\.00)? USD$/m);
}
