// Starting other people's programs, and waiting for them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export const DEADLINE_MS = 60_000;

/** Resolves to the first truthy result of `attempt`. */
export async function until(attempt, what = attempt) {
  const deadline = Date.now() + DEADLINE_MS;
  for (;;) {
    const result = await attempt();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`timed out waiting for ${what}`);
    await sleep(50);
  }
}

export async function freePort() {
  const spare = createServer().listen(0, "127.0.0.1");
  await once(spare, "listening");
  const { port } = spare.address();
  await once(spare.close(), "close");
  return port;
}

/** Starts a program in a process group of its own, so that `stop` also ends its children. */
export function startProgram(program, args, options) {
  const child = spawn(program, args, { detached: true, stdio: "ignore", ...options });
  function stop() {
    process.off("exit", stop);
    try {
      process.kill(-child.pid, "SIGTERM");
    } catch {
      // It has ended by itself.
    }
  }
  process.prependListener("exit", stop);
  return { child, stop };
}
