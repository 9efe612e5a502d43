import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { root, temporaryFolder } from "../support/paths.mjs";

/** Compiles the frozen program against the package in `packageDir`, runs it, and returns what it prints. */
export function runProgram(packageDir) {
  const compilerOptions = { target: "es2022", module: "nodenext", lib: ["es2023", "dom"], types: [], strict: true };
  const folder = temporaryFolder({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, files: ["program.ts"] },
    "program.ts": readFileSync(join(root, "tests/released/program.ts")),
  });
  cpSync(packageDir, join(folder, "node_modules/plancompare"), { recursive: true });
  symlinkSync(join(root, "node_modules/@types"), join(folder, "node_modules/@types"));
  const run = (program, ...args) => {
    try {
      return execFileSync(program, args, { cwd: folder, encoding: "utf8" });
    } catch (error) {
      throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
    }
  };
  run(join(root, "node_modules/.bin/tsc"));
  return run("node", "program.js");
}
