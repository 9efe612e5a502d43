// The HTML route under wrk, across many variants of one table, beside nginx serving the same bytes from files.
import { join } from "node:path";
import { startProxy, temporaryFolder } from "../tests/support/index.mjs";
import { WORKERS, brotliBody, load, megabytes, perSecond, startNginx } from "./load.mjs";
import { median } from "./median.mjs";

const ROUNDS = 5;
const SECONDS = 4;
const HTML = "/v1/tables/main/html";
const TIERS = ["Starter", "Team", "Business", "Scale"];
const SECTIONS = ["Projects", "Collaboration", "Reporting", "Integrations", "Security", "Support"];
const TOPICS = ["history", "templates", "exports", "rules", "alerts", "roles", "archives", "insights", "limits", "reviews"];
const EURO_AREA = "AT BE CY DE EE ES FI FR GR IE IT LT LU NL PT".split(" ");
const LANGUAGES = "en de es fr pt ja hi ar it nl".split(" ");

const range = (length) => Array.from({ length }, (_, index) => index);

/** Every combination of the values, as paths of the HTML route. */
function variants(values) {
  const combine = (queries, [name, choices]) => queries.flatMap((query) => choices.map((choice) => ({ ...query, [name]: choice })));
  return Object.entries(values).reduce(combine, [{}]).map((query) => `${HTML}?${new URLSearchParams(query)}`);
}

function plan(name, unit, amount, features) {
  const offer = (currency, index) => {
    const price = { model: "perUnit", amount: String(amount - index) };
    return { currency, phases: [{ kind: "regular", period: { count: 1, unit }, cycles: null, price }] };
  };
  const group = name.toLowerCase().replace(" ", "-");
  const shown = { name, description: `All that a ${group} workspace needs.`, checkoutUrl: `https://shop.example/${group}/${unit}` };
  return { id: `${group}-${unit}`, group, ...shown, unitLabel: "seat", features, offers: ["USD", "EUR", "GBP"].map(offer) };
}

/** Four tiers by the seat, monthly and yearly in three currencies, with 60 features in six sections. */
function realSizedPlans() {
  const features = (tier) =>
    SECTIONS.flatMap((section) =>
      TOPICS.map((topic, row) => ({
        key: `${section}-${topic}`.toLowerCase(),
        label: `${section} ${topic}`,
        section,
        value: row % 3 === 0 ? `${(tier + 1) * (row + 5)} a month` : row % 4 <= tier,
      })),
    );
  return TIERS.flatMap((name, tier) => [
    plan(name, "month", 12 * (tier + 1), features(tier)),
    plan(name, "year", 120 * (tier + 1), features(tier)),
  ]);
}

/** Gives `measure` a proxy whose table holds these plans. */
async function withProxy(plans, measure) {
  const folder = temporaryFolder({ "plans.json": JSON.stringify({ schemaVersion: 1, plans }) });
  const config = `[sources.shop]
    file = ${JSON.stringify(join(folder, "plans.json"))}
    [tables.main]
    sources = ["shop"]`;
  const proxy = await startProxy(config, { env: { TOKIO_WORKER_THREADS: String(WORKERS) } });
  try {
    return await measure(proxy);
  } finally {
    await proxy.stop();
  }
}

/** Runs two loads in turn, and gives a row for the median ratio of their rates. */
async function race(measure, peerName, least, loadOurs, loadPeer) {
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round += 1) {
    theirs.push(await loadPeer());
    ours.push(await loadOurs());
  }
  const ratio = median(ours.map((run, round) => run.rate / theirs[round].rate));
  const ok = ratio >= least && [...ours, ...theirs].every((run) => run.errors === 0);
  const peer = `${peerName}: ${perSecond(theirs)}`;
  return { measure, value: perSecond(ours), peer, ratio: `${ratio.toFixed(2)}×`, target: `≥ ${least}×`, ok };
}

async function manyVariants(proxy) {
  const paths = variants({
    locale: LANGUAGES.slice(0, 5),
    period: ["month", "year"],
    layout: ["cards", "matrix", "page"],
    quantity: range(10).map((index) => index + 1),
  });
  const started = performance.now();
  const bodies = [];
  for (const path of paths) bodies.push(await brotliBody(proxy, path));
  const firstTime = (performance.now() - started) / paths.length;

  const nginx = await startNginx(Object.fromEntries(bodies.map((body, index) => [`${HTML}${index}`, body])));
  try {
    const files = paths.map((path, index) => path.replace("?", `${index}?`));
    const distinct = new Set(bodies.map((body) => body.toString("base64"))).size;
    const bytes = median(bodies.map((body) => body.length));
    const measure = `HTML: ${paths.length} variants (${distinct} bodies, of about ${Math.round(bytes).toLocaleString("en")} bytes)`;
    const rate = await race(measure, "nginx", 0.8, () => load(proxy, paths, SECONDS), () => load(nginx, files, SECONDS));
    const peak = megabytes(proxy.pid, "VmHWM");
    return [
      rate,
      { measure: "HTML: a variant's first request, on average", value: `${firstTime.toFixed(1)} ms` },
      { measure: "HTML: peak memory with those variants", value: `${peak.toFixed(1)} MB`, target: "≤ 150 MB", ok: peak <= 150 },
    ];
  } finally {
    await nginx.stop();
  }
}

async function manyRegions(proxy) {
  const paths = variants({ locale: LANGUAGES, region: EURO_AREA });
  for (const path of paths) await brotliBody(proxy, path);
  const one = paths.map(() => paths[0]);
  const measure = `HTML: ${paths.length} pairs of locale and region`;
  return race(measure, "one pair", 0.9, () => load(proxy, paths, SECONDS), () => load(proxy, one, SECONDS));
}

function hugeMatrix() {
  const features = (number) => range(10).map((row) => ({ key: `f${number}-${row}`, label: `Feature ${number}.${row}`, value: true }));
  const plans = range(400).map((number) => plan(`Plan ${number}`, "month", 10 + number, features(number)));
  return withProxy(plans, async (proxy) => {
    await brotliBody(proxy, `${HTML}?layout=matrix`);
    const peak = megabytes(proxy.pid, "VmHWM");
    const measure = "HTML: peak memory for a matrix of 400 plans and 4,000 features";
    return { measure, value: `${peak.toFixed(1)} MB`, target: "≤ 150 MB", ok: peak <= 150 };
  });
}

export default async function measure() {
  const plans = realSizedPlans();
  return [...(await withProxy(plans, manyVariants)), await withProxy(plans, manyRegions), await hugeMatrix()];
}
