import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const targetDir = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
export const webDir = join(targetDir, "web");
export const packageDir = join(targetDir, "npm/package");
export const tarball = join(targetDir, "npm/plancompare.tgz");
export const repositoryUrl = pathToFileURL(resolve(root)).href;
/** Other people's samples, which are not part of the repository. */
export const sharedDir = join(root, "../shared");
/** The options of a test that reads them. */
export const needsShared = { skip: !existsSync(sharedDir) && "needs ../shared" };

const temporary = [];
process.on("exit", () => temporary.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that holds `files` (name to content) and is removed when the process ends. */
export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "plancompare-"));
  temporary.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
  }
  return folder;
}
