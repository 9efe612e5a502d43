import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root, temporaryFolder } from "../support/index.mjs";
import { run } from "./outside.mjs";

test("the packaged core crate stands alone, and its documentation's examples run", async () => {
  const folder = temporaryFolder();
  await run(root, "cargo", "package", "--package", "plancompare-core", "--allow-dirty", "--target-dir", folder);

  const { version } = JSON.parse(readFileSync(join(root, "package.json")));
  const unpacked = join(folder, "package", `plancompare-core-${version}`);
  for (const file of ["README.md", "LICENSE-APACHE", "LICENSE-MIT"]) assert.ok(existsSync(join(unpacked, file)), file);
  const log = await run(unpacked, "cargo", "test", "--doc", "--all-features", "--target-dir", folder);
  assert.match(log, /test result: ok\. [1-9]\d* passed/);
});
