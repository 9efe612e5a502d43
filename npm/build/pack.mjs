// Completes a folder that holds `dist` into a package, and packs it.
// Usage, from the repository's root: node npm/build/pack.mjs PACKAGE TARBALL
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

const [folder, tarball] = process.argv.slice(2);

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
delete manifest.scripts;
delete manifest.devDependencies;
writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
for (const file of ["npm/README.md", "LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(file, join(folder, basename(file)));

const packed = execFileSync("npm", ["pack", "--silent"], { cwd: folder, encoding: "utf8" }).trim();
renameSync(join(folder, packed), tarball);
