// `plancompare/server` in workerd, beside a Worker that returns the same bytes from memory.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packageDir, root, temporaryFolder } from "../tests/support/paths.mjs";
import { bundleWorker, startWorker } from "../tests/support/workerd.mjs";
import { median } from "./median.mjs";
import { atMost, megabytes, milliseconds, ratio } from "./table.mjs";

const BENCHES = join(root, "benches");
const ROUNDS = 7;
const ROUTES = { catalog: "/v1/tables/main", HTML: "/v1/tables/main/html?locale=en" };

function ourWorker() {
  const config = '[sources.shop]\nfile = "prices.json"\nrefresh = "1h"\n[tables.main]\nsources = ["shop"]';
  const files = { "prices.json": readFileSync(join(root, "www/explorer/examples/stripe/prices.json"), "utf8") };
  const source = `import { createHandler } from "plancompare/server";
    const plans = createHandler(${JSON.stringify({ config, files })});
    export default { fetch: (request, env, context) => plans.fetch(request, context) };`;
  const flags = [`--alias:plancompare/server=${join(packageDir, "dist/server-workerd.js")}`];
  return bundleWorker(root, join(temporaryFolder({ "worker.js": source }), "worker.js"), { packageDir, flags });
}

async function peerWorker(url) {
  const replies = {};
  for (const path of Object.values(ROUTES)) {
    const reply = await fetch(url + path, { headers: { "accept-encoding": "identity" } });
    replies[path] = [await reply.text(), Object.fromEntries(reply.headers)];
  }
  const source = `const replies = ${JSON.stringify(replies)};
    for (const reply of Object.values(replies)) reply[0] = new TextEncoder().encode(reply[0]);
    export default { fetch(request) {
      const { pathname, search } = new URL(request.url);
      const [body, headers] = replies[pathname + search];
      return new Response(body, { headers });
    } };`;
  return temporaryFolder({ "worker.js": source });
}

/** One request after another on one connection, so that the time is a request's own. */
function timePerRequest(url) {
  const report = execFileSync("wrk", ["--threads", "1", "--connections", "1", "--duration", "2s", url], { encoding: "utf8" });
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(report);
  return 1000 / Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]);
}

async function coldStart(folder) {
  const worker = await startWorker(BENCHES, folder);
  await (await fetch(worker.url + ROUTES.HTML)).arrayBuffer();
  const time = performance.now() - worker.startedAt;
  await worker.stop();
  return time;
}

export default async function measure() {
  const size = gzipSync(readFileSync(join(packageDir, "dist/server.wasm")), { level: 9 }).length;
  const rows = [{ measure: "The server's wasm, gzip", value: megabytes(size, 2), ...atMost(size, megabytes, 1.5e6) }];
  const folders = [ourWorker()];
  const workers = [await startWorker(BENCHES, folders[0])];
  try {
    folders.push(await peerWorker(workers[0].url));
    workers.push(await startWorker(BENCHES, folders[1]));
    for (const [name, path] of Object.entries(ROUTES)) {
      const rounds = Array.from({ length: ROUNDS }, () => workers.map(({ url }) => timePerRequest(url + path)));
      const [ours, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
      rows.push({ measure: `A warm request for the ${name}`, value: milliseconds(ours), peer: milliseconds(theirs), ...ratio(ours, theirs, 2) });
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
  const starts = [];
  for (let round = 0; round < ROUNDS; round++) starts.push([await coldStart(folders[0]), await coldStart(folders[1])]);
  const [ours, theirs] = [0, 1].map((side) => median(starts.map((round) => round[side])));
  return [...rows, { measure: "From starting workerd to the first HTML", value: milliseconds(ours), peer: milliseconds(theirs), ...ratio(ours, theirs) }];
}
