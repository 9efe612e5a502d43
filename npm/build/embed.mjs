// Writes the modules that hold the server's wasm and the element's files, for Node and for a Worker.
// Usage: node npm/build/embed.mjs WASM WEB_FOLDER OUT_FOLDER
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";

const [wasm, web, out] = process.argv.slice(2);
const assets = readdirSync(join(web, "assets")).filter((name) => !name.endsWith(".br"));
const paths = ["plancompare.js", ...assets.map((name) => `assets/${name}`)];

// The best quality would take ten seconds, for bytes that no browser downloads.
const quickly = (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } });
const compressed = (file) => (existsSync(`${file}.br`) ? readFileSync(`${file}.br`) : quickly(readFileSync(file)));

function write(name, read, wasmText) {
  const webFiles = Object.fromEntries(paths.map((path) => [path, read(join(web, path)).toString("base64")]));
  writeFileSync(join(out, name), `export const wasm = "${wasmText}";\nexport const webFiles = ${JSON.stringify(webFiles)};\n`);
}

write("files-node.js", compressed, compressed(wasm).toString("base64"));
write("files-workerd.js", (file) => readFileSync(file), "");
