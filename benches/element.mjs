// The element on a merchant's page of another origin, beside a page that inserts the same HTML by hand.
import { readFileSync, readdirSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { many } from "../tests/element/catalogs.mjs";
import { proxyOf } from "../tests/element/shop.mjs";
import { launchBrowser, runCommand, serveStatic, startDemo, temporaryFolder } from "../tests/support/index.mjs";
import { median } from "./median.mjs";
import { firstSwitch, laterMove, load } from "./shopper.mjs";
import { atMost, kilobytes, milliseconds, ratio } from "./table.mjs";

const LOADS = 9;
const SHOPPER = "lang=en&region=US";
const TYPES = { ".js": "text/javascript", ".json": "application/json", ".txt": "text/plain", ".wasm": "application/wasm" };

/** The table's place is held as the manual advises, and there is a footer for it to push. */
const shopPage = (head, table) => `<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">
  <style>body { font-family: sans-serif } #table { display: block; min-height: 34rem } #table[layout] { min-height: 120rem }</style>${head}
  <h1>Pricing</h1>${table}<footer>${"Small print. ".repeat(60)}</footer>`;

const twoTags = (folder, src, attributes = "", content = "") =>
  shopPage(
    `<script type="module" src="${folder}/plancompare.js"></script>`,
    `<plan-compare id="table" src="${folder}/${src}" ${attributes}>${content}</plan-compare>`,
  );

const byHand = (url) =>
  shopPage("", `<div id="table"></div><script>
    fetch("${url}").then((reply) => reply.text()).then((html) => {
      document.getElementById("table").attachShadow({ mode: "open" }).innerHTML = html;
    });</script>`);

function compressed(type, content) {
  const body = brotliCompressSync(content);
  return (_, response) => response.writeHead(200, { "content-type": type, "content-encoding": "br" }).end(body);
}

/** An export of the catalog under /pricing/, as a static host with Brotli serves it. */
function exportRoutes(catalog) {
  const config = '[sources.shop]\nfile = "plans.json"\n[tables.main]\nsources = ["shop"]';
  const cwd = temporaryFolder({ "plans.json": catalog, "plancompare.toml": config });
  runCommand(["export", "--config", "plancompare.toml", "--output", "pricing"], { cwd });
  const paths = readdirSync(join(cwd, "pricing"), { recursive: true }).map((name) => `/pricing/${name}`);
  const files = paths.filter((path) => statSync(cwd + path).isFile() && !path.includes("normalizer"));
  return Object.fromEntries(files.map((path) => [path, compressed(TYPES[extname(path)] ?? "text/html", readFileSync(cwd + path))]));
}

async function pages(proxy, demo) {
  const fourAsHtml = `${proxy.url}/v1/tables/four/html?${SHOPPER}`;
  const shadowRoot = `<template shadowrootmode="open">${await (await fetch(`${fourAsHtml}&periods=all`)).text()}</template>`;
  return {
    "/four": twoTags(proxy.url, "v1/tables/four"),
    "/twelve": twoTags(proxy.url, "v1/tables/twelve"),
    "/large": twoTags(demo.url, "v1/tables/nightjar", 'layout="page"'),
    "/exported": twoTags("/pricing", "main.json"),
    "/declarative": compressed("text/html", twoTags(proxy.url, "v1/tables/four", "", shadowRoot)),
    "/four-by-hand": byHand(fourAsHtml),
    "/large-by-hand": byHand(`${demo.url}/v1/tables/nightjar/html?${SHOPPER}&layout=page`),
    ...exportRoutes(many(4)),
  };
}

/** Visits the pages in turns, so that a busy moment costs them all alike. Gives each page's results by its name. */
async function inTurns(names, visit) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let turn = 0; turn < LOADS; turn++) {
    for (const name of names) results[name].push(await visit(name));
  }
  return results;
}

const medianOf = (results, figure) => median(results.map((result) => result[figure]));

function loadRows(loads) {
  const transferred = (title, name, limit, aim) => {
    const bytes = medianOf(loads[name], "bytes");
    return { measure: `Transferred before the first price: ${title}`, value: kilobytes(bytes), ...atMost(bytes, kilobytes, limit, aim) };
  };
  const firstPrice = (title, name, peerName, limit, aim) => {
    const [ms, handMs] = [name, peerName].map((each) => medianOf(loads[each], "ms"));
    const peer = `The same HTML inserted by hand: ${milliseconds(handMs)}`;
    return { measure: `First price: ${title}`, ms, value: milliseconds(ms), peer, ...ratio(ms, handMs, limit, aim) };
  };
  const takeover = (title, name) => ({ measure: `Until the wasm takes over: ${title}`, value: milliseconds(medianOf(loads[name], "takeover")) });
  const shift = Math.max(...[...loads.four, ...loads.large, ...loads.exported].map((each) => each.shift));
  return [
    transferred("four plans", "four", 12_000, 10_000),
    transferred("the large page", "large", 20_000, 14_000),
    firstPrice("four plans", "four", "four-by-hand", 1.3, 1.1),
    firstPrice("the large page", "large", "large-by-hand", 1.3, 1.1),
    firstPrice("four plans, exported", "exported", "four-by-hand", 1.6, 1.2),
    firstPrice("four plans, as declarative shadow DOM", "declarative", "four-by-hand"),
    takeover("four plans", "four"),
    takeover("the large page", "large"),
    takeover("four plans, exported", "exported"),
    { measure: "Layout shift until then", value: shift.toFixed(4), target: "< 0.01", ok: shift < 0.01 },
  ];
}

function firstSwitchRow(title, switches) {
  const ms = medianOf(switches, "ms");
  const requests = Math.max(...switches.map((each) => each.requests));
  return {
    measure: `Period switch as soon as prices show: ${title}`,
    value: `${milliseconds(ms)}, ${requests} requests`,
    target: "≤ 100 ms, 0 requests",
    ok: ms <= 100 && requests === 0,
  };
}

export default async function measure() {
  const [proxy, demo, browser] = await Promise.all([proxyOf({ four: many(4), twelve: many(12) }), startDemo(), launchBrowser()]);
  const site = await serveStatic({ routes: await pages(proxy, demo) });
  const url = (name) => `${site.url}/${name}`;
  const moveRow = async (title, name, move) => {
    const ms = await laterMove(browser, url(name), move);
    return { measure: title, value: milliseconds(ms), ...atMost(ms, milliseconds, 50, 16) };
  };
  try {
    const withWasm = ["four", "large", "exported"];
    const loads = await inTurns([...withWasm, "four-by-hand", "large-by-hand", "declarative"], (name) =>
      load(browser, url(name), { untilTakeover: withWasm.includes(name) }),
    );
    const switches = await inTurns(["four", "large"], (name) => firstSwitch(browser, url(name)));
    return [
      ...loadRows(loads),
      firstSwitchRow("four plans", switches.four),
      firstSwitchRow("the large page", switches.large),
      await moveRow("Period switch in the wasm: 12 plans", "twelve", "period"),
      await moveRow("Period switch in the wasm: the large page", "large", "period"),
      await moveRow("Slider step in the wasm: the large page", "large", "slider"),
    ];
  } finally {
    await Promise.all([proxy.stop(), demo.stop(), site.stop(), browser.close()]);
  }
}
