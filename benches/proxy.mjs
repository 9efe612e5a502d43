// A cached table under wrk, beside nginx serving the same bytes from a file with as many workers.
// Prices change on every refresh, and the vendor is down for one of the rounds.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { createServer } from "node:net";
import { availableParallelism } from "node:os";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { serveStatic, startProxy, temporaryFolder } from "../tests/support/index.mjs";
import { median } from "./median.mjs";

const ROUNDS = 7;
const OUTAGE_ROUND = 2;
const SECONDS = 4;
const PLANS = 24;
const TABLE = "/v1/tables/main";
const INSTALL = "on Debian or Ubuntu, run: apt-get install wrk nginx-light";

async function startVendor() {
  const state = { down: false, answered: 0, refused: 0 };
  const plan = (_, index) => ({
    planCode: index.toString(16).padStart(24, "0"),
    planTitle: `Channel pack ${index + 1}`,
    description: `${(index + 1) * 12} channels, on up to ${1 + (index % 4)} screens`,
    billingFrequency: { value: "months", multiplier: "1", is_recurring: true },
    canDownload: index % 2 === 0,
    countries: [{ countryCode: "US", costPerBilling: `${5 + index}.${10 + (state.answered % 90)}` }],
  });
  function plans(_, response) {
    state[state.down ? "refused" : "answered"] += 1;
    response.writeHead(state.down ? 500 : 200, { "content-type": "application/json" });
    response.end(JSON.stringify(state.down ? { error: "down" } : Array.from({ length: PLANS }, plan)));
  }
  return { state, ...(await serveStatic({ routes: { "/api/v1/aggregator/plans": plans } })) };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function startNginx(body, workers) {
  const port = await freePort();
  const scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path tmp;`);
  const config = `daemon off; pid nginx.pid; worker_processes ${workers}; events {}
    http {
      access_log off; keepalive_requests 100000000; open_file_cache max=10; ${scratch.join(" ")}
      server { listen 127.0.0.1:${port} reuseport; root www; default_type application/json; }
    }`;
  const folder = temporaryFolder({ "nginx.conf": config, [`www${TABLE}`]: body });
  // Started by root, nginx reads files as another user.
  chmodSync(folder, 0o755);
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env, stdio: "inherit" });
  await once(child, "spawn").catch((cause) => Promise.reject(new Error(`cannot run nginx; ${INSTALL}`, { cause })));
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url + TABLE).catch(() => false))) {
    if (child.exitCode !== null) throw new Error("nginx did not start");
    await sleep(50);
  }
  return { url, stop: () => child.kill() && once(child, "exit") };
}

async function load({ url }, seconds) {
  const args = ["-t1", "-c64", `-d${seconds}s`, "-H", "Accept-Encoding: gzip, br", url + TABLE];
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
function megabytes(pid, field) {
  const kibibytes = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1];
  return (kibibytes * 1024) / 1e6;
}

function report(rounds, peak, { answered, refused }, bytes) {
  const perSecond = (side) => `${Math.round(median(rounds.map((round) => round[side].rate))).toLocaleString("en")}/s`;
  const ratio = median(rounds.map(({ ours, theirs }) => ours.rate / theirs.rate));
  const errors = rounds.reduce((sum, { ours }) => sum + ours.errors, 0);
  const growth = rounds.at(-1).memory - rounds[1].memory;
  return [
    {
      measure: `Proxy: a cached table of ${PLANS} plans (${bytes} bytes)`,
      value: perSecond("ours"),
      peer: `nginx: ${perSecond("theirs")}`,
      ratio: `${ratio.toFixed(2)}×`,
      target: "≥ 0.9×",
      ok: ratio >= 0.9 && rounds.every(({ theirs }) => theirs.errors === 0),
      aim: "≥ 1.2×",
      isAimMet: ratio >= 1.2,
    },
    {
      measure: `Proxy: errors across ${answered} price changes and ${refused} failed refreshes`,
      value: String(errors),
      target: "0",
      ok: errors === 0 && answered > 1 && refused > 0,
    },
    { measure: "Proxy: peak memory", value: `${peak.toFixed(1)} MB`, target: "≤ 50 MB", ok: peak <= 50 },
    { measure: "Proxy: memory growth under load", value: `${growth.toFixed(1)} MB`, target: "≤ 2 MB", ok: growth <= 2 },
  ];
}

export default async function measure() {
  const workers = availableParallelism();
  const running = [];
  const started = (server) => running.push(server) && server;
  try {
    const vendor = started(await startVendor());
    const config = `[sources.shop]
      vendor = "ascendott"
      base_url = "${vendor.url}"
      api_key = { env = "KEY" }
      refresh = "1s"
      [tables.main]
      sources = ["shop"]`;
    const proxy = started(await startProxy(config, { env: { KEY: "key", TOKIO_WORKER_THREADS: String(workers) } }));
    const [reply] = await once(get(proxy.url + TABLE, { headers: { "accept-encoding": "br" } }), "response");
    const body = await buffer(reply);
    const nginx = started(await startNginx(body, workers));

    await load(proxy, 2);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      const theirs = await load(nginx, SECONDS);
      vendor.state.down = round === OUTAGE_ROUND;
      rounds.push({ theirs, ours: await load(proxy, SECONDS), memory: megabytes(proxy.pid, "VmRSS") });
      vendor.state.down = false;
    }
    return report(rounds, megabytes(proxy.pid, "VmHWM"), vendor.state, body.length);
  } finally {
    await Promise.all(running.map((server) => server.stop()));
  }
}
