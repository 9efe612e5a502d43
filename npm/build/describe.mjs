// Adds to the package's scripts what editors and bundlers read: types, inline copies, the schema and the manifest.
// Usage, from the repository's root: node npm/build/describe.mjs DIST
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { addInlineCopies } from "./inline.mjs";
import { customElementsManifest } from "./manifest.mjs";

const [dist] = process.argv.slice(2);

function addDeclarations() {
  const tree = join(dist, "declarations");
  execFileSync("node_modules/.bin/tsc", ["--project", "npm", "--outDir", tree], { stdio: "inherit" });
  for (const file of readdirSync(tree, { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
    const flattened = readFileSync(join(tree, file), "utf8").replace(/"\.[^"]*\/([\w-]+)\.ts"/g, '"./$1.js"');
    writeFileSync(join(dist, basename(file)), flattened, { flag: "wx" });
  }
  rmSync(tree, { recursive: true });
}

/** Minifying drops the comments that tell a user's bundler to leave a computed import, a retry, alone. */
function markComputedImports() {
  for (const file of ["element.js", "runtime.js"]) {
    const code = readFileSync(join(dist, file), "utf8");
    writeFileSync(join(dist, file), code.replace(/\bimport\((?!"[^"]*"\))/g, "$&/* @vite-ignore */ /* webpackIgnore: true */"));
  }
}

addDeclarations();
markComputedImports();
addInlineCopies(dist);
copyFileSync("npm/catalog.schema.json", join(dist, "catalog.schema.json"));
writeFileSync(join(dist, "custom-elements.json"), `${JSON.stringify(customElementsManifest(), null, 2)}\n`);
