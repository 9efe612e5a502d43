import { fileURLToPath } from "node:url";
import { build } from "esbuild";

// What a page needs in order to show the table. It is never mounted, since that would call Schematic's API.
const ENTRY = `
  import { EmbedProvider, PricingTable } from "@schematichq/schematic-components";
  import { createElement } from "react";
  import { createRoot } from "react-dom/client";
  globalThis.mount = (node) => createRoot(node).render(createElement(EmbedProvider, null, createElement(PricingTable)));
  globalThis.evaluatedAt = performance.now();
`;

/** Schematic's `PricingTable` with React, bundled with the settings of our own scripts. */
export async function bundleSchematic() {
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    charset: "utf8",
    define: { "process.env.NODE_ENV": '"production"' },
    write: false,
  });
  return outputFiles[0].contents;
}
