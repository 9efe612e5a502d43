import assert from "node:assert/strict";
import axe from "axe-core";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** Fails if axe-core finds a violation of WCAG 2.2 AA or of its own best practices, shadow roots included. */
export async function assertAccessible(page, { include = "html" } = {}) {
  // Evaluated, not added as a script, so that it runs under any Content Security Policy.
  if (!(await page.evaluate(() => "axe" in globalThis))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(
    ([context, runOnly]) => globalThis.axe.run(context, { runOnly, preload: false, resultTypes: ["violations"] }),
    [include, [...WCAG_22_AA, "best-practice"]],
  );
  const found = violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`));
  assert.deepEqual(found, []);
}
