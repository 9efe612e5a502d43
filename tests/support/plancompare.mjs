import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { targetDir, temporaryFolder } from "./paths.mjs";

export const binary = process.env.PLANCOMPARE_BIN ?? join(targetDir, "debug/plancompare");

const START_DEADLINE_MS = 120_000;
const running = new Set();
process.on("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** Runs `plancompare` to its end and returns what it printed; throws if it fails. */
export function runCommand(args, options = {}) {
  return execFileSync(binary, args, { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe", ...options });
}

/** Starts `plancompare demo`. Resolves to `{ url, pid, output(), stop() }`; `url` is an origin, with no final slash. */
export function startDemo(options = {}) {
  return start(["demo"], options);
}

/** Starts `plancompare serve` with this TOML, in a new folder that also holds `files`. Resolves as `startDemo` does. */
export function startProxy(config, { files = {}, ...options } = {}) {
  const cwd = temporaryFolder({ ...files, "plancompare.toml": config });
  return start(["serve", "--config", "plancompare.toml"], { cwd, ...options });
}

/** Starts `plancompare preview` on the `plancompare.toml` in `folder`. Resolves as `startDemo` does. */
export function startPreview(folder, options = {}) {
  return start(["preview", "--config", "plancompare.toml"], { cwd: folder, waitUntilReady: false, ...options });
}

async function start(args, { cwd, env, listen = "127.0.0.1:0", program = binary, waitUntilReady = true }) {
  if (!existsSync(program)) throw new Error(`${program} is missing: run \`cargo build -p plancompare\``);
  const child = spawn(program, [...args, "--listen", listen], { cwd, env: { ...process.env, ...env } });
  running.add(child);
  const closed = once(child, "close").then(() => running.delete(child));
  let stdout = "";
  let output = "";
  child.stdout.on("data", (chunk) => {
    stdout += chunk;
    output += chunk;
  });
  child.stderr.on("data", (chunk) => (output += chunk));

  const deadline = Date.now() + START_DEADLINE_MS;
  async function waitFor(condition) {
    for (;;) {
      const result = await condition();
      if (result) return result;
      if (!running.has(child) || Date.now() > deadline) {
        child.kill("SIGKILL");
        throw new Error(`plancompare ${args[0]} did not start:\n${output}`);
      }
      await sleep(25);
    }
  }

  const url = await waitFor(() => /(http:\/\/[\d.]+:\d+)\D/.exec(stdout)?.[1]);
  if (waitUntilReady) await waitFor(() => fetch(`${url}/readyz`).then((reply) => reply.ok, () => false));
  return {
    url,
    pid: child.pid,
    output: () => output,
    async stop() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}
