// A cached table under wrk, beside nginx serving the same bytes from a file with as many workers.
// Prices change on every refresh, and the vendor is down for one of the rounds.
import { serveStatic, startProxy } from "../tests/support/index.mjs";
import { WORKERS, brotliBody, load, megabytes, perSecond, startNginx } from "./load.mjs";
import { median } from "./median.mjs";

const ROUNDS = 7;
const OUTAGE_ROUND = 2;
const SECONDS = 4;
const PLANS = 24;
const TABLE = "/v1/tables/main";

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

function report(rounds, peak, { answered, refused }, bytes) {
  const ratio = median(rounds.map(({ ours, theirs }) => ours.rate / theirs.rate));
  const errors = rounds.reduce((sum, { ours }) => sum + ours.errors, 0);
  const growth = rounds.at(-1).memory - rounds[1].memory;
  return [
    {
      measure: `Proxy: a cached table of ${PLANS} plans (${bytes} bytes)`,
      value: perSecond(rounds.map(({ ours }) => ours)),
      peer: `nginx: ${perSecond(rounds.map(({ theirs }) => theirs))}`,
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
    const proxy = started(await startProxy(config, { env: { KEY: "key", TOKIO_WORKER_THREADS: String(WORKERS) } }));
    const body = await brotliBody(proxy, TABLE);
    const nginx = started(await startNginx({ [TABLE]: body }));

    await load(proxy, [TABLE], 2);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      const theirs = await load(nginx, [TABLE], SECONDS);
      vendor.state.down = round === OUTAGE_ROUND;
      rounds.push({ theirs, ours: await load(proxy, [TABLE], SECONDS), memory: megabytes(proxy.pid, "VmRSS") });
      vendor.state.down = false;
    }
    return report(rounds, megabytes(proxy.pid, "VmHWM"), vendor.state, body.length);
  } finally {
    await Promise.all(running.map((server) => server.stop()));
  }
}
