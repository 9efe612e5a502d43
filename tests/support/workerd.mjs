import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "./paths.mjs";

/** Bundles a Worker under Wrangler's export conditions, with the esbuild and the package that `project` has installed. */
export function bundleWorker(project, entry, { packageDir = join(project, "node_modules/plancompare"), flags = [] } = {}) {
  const folder = temporaryFolder();
  const options = ["--bundle", "--format=esm", "--conditions=workerd,worker,browser", "--external:*.wasm", "--log-level=warning"];
  execFileSync(join(project, "node_modules/.bin/esbuild"), [entry, ...options, ...flags, `--outfile=${folder}/worker.js`], { cwd: project });
  copyFileSync(join(packageDir, "dist/server.wasm"), join(folder, "server.wasm"));
  return folder;
}

/**
 * Runs the `worker.js` in `folder` in the workerd that `project` has installed. It can reach loopback only.
 * `kv` is the address of a server that keeps the namespace `PLANS`.
 */
export async function startWorker(project, folder, { env = {}, kv } = {}) {
  const bindings = Object.entries(env).map(([name, text]) => `(name = "${name}", text = ${JSON.stringify(text)})`);
  const wasm = existsSync(join(folder, "server.wasm")) ? ', (name = "server.wasm", wasm = embed "server.wasm")' : "";
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "internet", network = (allow = ["local"])),
        ${kv ? `(name = "kv", external = (address = "${kv}", http = ())),` : ""}
        (name = "main", worker = (compatibilityDate = "2026-06-01", modules = [(name = "worker.js", esModule = embed "worker.js")${wasm}],
          bindings = [${[...bindings, ...(kv ? ['(name = "PLANS", kvNamespace = "kv")'] : [])]}]))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`,
  );
  // The program itself: its Node wrapper would outlive a signal, and hide the control pipe.
  const program = execFileSync("node", ["--print", 'require("workerd").default'], { cwd: project, encoding: "utf8" }).trim();
  const startedAt = performance.now();
  const child = spawn(program, ["serve", "config.capnp", "--verbose", "--control-fd=3"], { cwd: folder, env: { PWD: folder }, stdio: ["ignore", "pipe", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const closed = once(child, "close");
  const failed = closed.then(() => Promise.reject(new Error(`workerd stopped:\n${output}`)));
  failed.catch(() => {});
  const [line] = await Promise.race([once(child.stdio[3], "data"), failed]);
  return {
    url: `http://127.0.0.1:${JSON.parse(line).port}`,
    startedAt,
    output: () => output,
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}
