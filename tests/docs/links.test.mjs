import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

const root = join(import.meta.dirname, "../..");
const manual = readdirSync(join(root, "docs"), { recursive: true }).filter((file) => file.endsWith(".md"));
const pages = ["README.md", "examples/README.md", ...manual.map((file) => join("docs", file))];

const prose = (file) => readFileSync(file, "utf8").replace(/^```[^]*?^```/gm, "");

function anchors(file) {
  const headings = [...prose(file).matchAll(/^#+ (.+)/gm)];
  return headings.map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

test("every link within the manual leads to a file and heading that exist", () => {
  const links = pages.flatMap((page) =>
    [...prose(join(root, page)).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => ({ page, link })),
  );
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = link.split("#");
    const file = path ? join(root, dirname(page), path) : join(root, page);
    return !existsSync(file) || (anchor && !anchors(file).includes(anchor));
  });
  assert.ok(links.length > pages.length);
  assert.deepEqual(broken, []);
});
