// Copies of the package's scripts that hold their wasm and language files, for tools that lose a file beside a script:
// esbuild, Vite's dev server before 8, and the server bundles of Next.js. The conditions in package.json choose them.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const FILE_URL = /new URL\(\s*"\.\/([\w.-]+)",\s*import\.meta\.url\s*\)/g;

export function addInlineCopies(dist) {
  function addCopy(name, script, replacements = {}) {
    // npm/src/embedded.ts reads these.
    const embed = (_, file) => `new URL("data:;base64,${readFileSync(join(dist, replacements[file] ?? file), "base64")}")`;
    const code = readFileSync(join(dist, script), "utf8").replace(FILE_URL, embed);
    // A bundle that is no module, as esbuild's is by default, has no URL.
    writeFileSync(join(dist, "inline", name), code.replaceAll("import.meta.url", '(import.meta.url??"")'));
  }

  mkdirSync(join(dist, "inline"));
  for (const script of ["normalizer.js", "element.js", "runtime.js"]) addCopy(script, script);
  addCopy("node.js", "normalizer.js", { "normalizer.wasm": "node-normalizer.wasm" });
  rmSync(join(dist, "node-normalizer.wasm"));
}
