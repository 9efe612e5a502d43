// The tarball's shape. tests/install uses it as its users would.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageDir, root, tarball } from "../support/paths.mjs";
import { packageFile } from "./fixtures.mjs";

const read = (name) => readFileSync(packageFile(name), "utf8");
const manifest = JSON.parse(read("package.json"));

function assertClean(tool, ...args) {
  const { status, stdout, stderr } = spawnSync(join(root, "node_modules/.bin", tool), args, { encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
}

test("publint is clean", () => assertClean("publint", "run", tarball, "--strict"));

test("the types resolve wherever an ES module does", () => assertClean("attw", tarball, "--profile", "esm-only"));

test("no string is continued on the next line, where Vite would misread a URL", () => {
  for (const file of ["normalizer.js", "element.js", "runtime.js"]) assert.doesNotMatch(read(`dist/${file}`), /\\\n/, file);
});

test("it installs no other package, and has no scripts", () => {
  assert.deepEqual(Object.keys(manifest).filter((key) => /dependencies|scripts/i.test(key)), ["peerDependencies", "peerDependenciesMeta"]);
  for (const name of Object.keys(manifest.peerDependencies)) assert.ok(manifest.peerDependenciesMeta[name].optional, name);
});

test("the inline copies name no file but each other", () => {
  for (const file of readdirSync(join(packageDir, "dist/inline"))) {
    assert.doesNotMatch(read(`dist/inline/${file}`), /"\.\/[\w-]+\.(wasm|json)"/, file);
  }
});

test("Next.js can tell that PlanCompare runs in the browser", () => {
  assert.match(read("dist/react.js"), /^"use client"/);
});

test("its version is the crates'", () => {
  assert.equal(manifest.version, /^version = "(.*)"$/m.exec(readFileSync(join(root, "Cargo.toml"), "utf8"))[1]);
});

test("no type is `any`", () => {
  const files = readdirSync(join(packageDir, "dist")).filter((name) => name.endsWith(".d.ts"));
  assert.ok(files.includes("model.d.ts"));
  for (const file of files) assert.doesNotMatch(read(`dist/${file}`).replace(/\/\*[^]*?\*\/|\/\/.*/g, ""), /\bany\b/, file);
});

test("importing it on a server touches no DOM", async (t) => {
  for (const name of ["window", "document", "HTMLElement", "location", "CSSStyleSheet"]) {
    Object.defineProperty(globalThis, name, { configurable: true, get: () => assert.fail(`${name} was read`) });
    t.after(() => delete globalThis[name]);
  }
  for (const entry of [".", "./element"]) await import(packageFile(manifest.exports[entry].default));
});

test("the custom elements manifest lists the attributes that the element observes", async (t) => {
  let defined;
  const browser = { HTMLElement: class {}, customElements: { get() {}, define: (tag, type) => (defined = { tag, type }) } };
  Object.assign(globalThis, browser);
  t.after(() => Object.keys(browser).forEach((name) => delete globalThis[name]));
  await import(`${packageFile("dist/element.js")}?in-a-browser`);

  const [element] = JSON.parse(read(manifest.customElements)).modules[0].declarations;
  const names = (list) => list.map(({ name }) => name).sort();
  assert.equal(element.tagName, defined.tag);
  assert.deepEqual(names(element.attributes), [...defined.type.observedAttributes].sort());
  for (const name of names(element.members)) assert.ok(name in defined.type.prototype, name);
  for (const name of ["plans-load", "plans-error", "plans-change", "plan-select"]) assert.ok(names(element.events).includes(name), name);
  for (const name of ["plan", "name", "price", "period", "trial", "cta", "controls"]) assert.ok(names(element.cssParts).includes(name), name);
  assert.ok(element.cssProperties.length > 0);
});
