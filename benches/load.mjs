// wrk, and nginx as the peer that it also loads.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { createServer } from "node:net";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { temporaryFolder } from "../tests/support/index.mjs";
import { median } from "./median.mjs";

export const WORKERS = availableParallelism();
const INSTALL = "on Debian or Ubuntu, run: apt-get install wrk nginx-light";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** nginx with a worker for each processor, serving `files` by their paths. */
export async function startNginx(files) {
  const port = await freePort();
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path tmp;`);
  const config = `daemon off; pid nginx.pid; worker_processes ${WORKERS}; events {}
    http {
      access_log off; keepalive_requests 100000000; open_file_cache max=1000; log_not_found off; ${scratch.join(" ")}
      server { listen 127.0.0.1:${port} reuseport; root www; default_type application/json; }
    }`;
  const served = Object.entries(files).map(([path, body]) => [`www${path}`, body]);
  const folder = temporaryFolder({ "nginx.conf": config, ...Object.fromEntries(served) });
  // Started by root, nginx reads files as another user.
  chmodSync(folder, 0o755);
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env, stdio: "inherit" });
  await once(child, "spawn").catch((cause) => Promise.reject(new Error(`cannot run nginx; ${INSTALL}`, { cause })));
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(`${url}/started`).catch(() => false))) {
    if (child.exitCode !== null) throw new Error("nginx did not start");
    await sleep(50);
  }
  return { url, stop: () => child.kill() && once(child, "exit") };
}

/** A wrk script that asks for each path in turn. */
function cycling(paths) {
  const script = `local paths, requests, at = { ${paths.map((path) => JSON.stringify(path)).join(", ")} }, {}, 0
    function init() for index, path in ipairs(paths) do requests[index] = wrk.format(nil, path) end end
    function request() at = at % #requests + 1 return requests[at] end`;
  return ["-s", join(temporaryFolder({ "cycle.lua": script }), "cycle.lua")];
}

export async function load({ url }, paths, seconds) {
  const target = paths.length > 1 ? [...cycling(paths), url] : [url + paths[0]];
  const args = ["-t1", "-c64", `-d${seconds}s`, "-H", "Accept-Encoding: gzip, br", ...target];
  const { stdout } = await promisify(execFile)("wrk", args).catch((cause) => {
    throw new Error(`cannot run wrk; ${INSTALL}`, { cause });
  });
  const failures = [...stdout.matchAll(/(?:connect|read|write|timeout|responses:) (\d+)/g)];
  return {
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]),
    errors: failures.reduce((sum, [, count]) => sum + Number(count), 0),
  };
}

/** `VmRSS` is resident memory now, and `VmHWM` its peak. */
export function megabytes(pid, field) {
  const kibibytes = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1];
  return (kibibytes * 1024) / 1e6;
}

/** The bytes that the proxy sends a browser, still compressed. */
export async function brotliBody({ url }, path) {
  const [reply] = await once(get(url + path, { headers: { "accept-encoding": "br" } }), "response");
  if (reply.statusCode !== 200) throw new Error(`${path} gave ${reply.statusCode}`);
  return buffer(reply);
}

export const perSecond = (runs) => `${Math.round(median(runs.map((run) => run.rate))).toLocaleString("en")}/s`;
