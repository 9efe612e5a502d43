// Writes `<file>.br` beside each compressible file in a folder, for the proxy to serve as it is.
// Usage: node compress.mjs FOLDER PREVIOUS_FOLDER
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress } from "node:zlib";

const [folder, previous] = process.argv.slice(2);

async function compress(name) {
  const content = readFileSync(join(folder, name));
  const before = join(previous, name);
  const isUnchanged = existsSync(`${before}.br`) && readFileSync(before).equals(content);
  const compressed = isUnchanged ? readFileSync(`${before}.br`) : await promisify(brotliCompress)(content);
  writeFileSync(join(folder, `${name}.br`), compressed);
}

const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(css|js|json|wasm)$/.test(name));
await Promise.all(names.map(compress));
