import { readFileSync, readdirSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { temporaryFolder } from "./paths.mjs";
import { startDemo } from "./plancompare.mjs";

/** The demo, with the config that it runs from and that config's files, so that another host can use its stand-ins. */
export async function startStandIns() {
  const parent = temporaryFolder();
  const demo = await startDemo({ env: { TMPDIR: parent } });
  const folder = join(parent, readdirSync(parent)[0]);
  const names = readdirSync(folder, { recursive: true }).filter((name) => !name.startsWith("state") && statSync(join(folder, name)).isFile());
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  const config = String(files["plancompare.toml"]);
  const baseUrl = new RegExp(String.raw`^\[sources\.stripe\]\n[^[]*base_url = "(.*)"`, "m").exec(config)[1];
  return { ...demo, config, files, stripe: { baseUrl, key: String(files["stripe.api_key"]) } };
}

/** Passes reads on to a stand-in. It counts the reads of Stripe's prices, and can fail or change them. */
export async function startRelay(baseUrl) {
  const relay = { reads: 0, status: undefined, edit: (text) => text };
  const server = createServer(async (request, response) => {
    // One read also asks for later pages, and again for the tiers in other currencies.
    relay.reads += Number(request.url.startsWith("/v1/prices") && !/starting_after|currency_options\./.test(request.url));
    if (relay.status) return void response.writeHead(relay.status).end("{}");
    const reply = await fetch(baseUrl + request.url, { headers: { ...request.headers, host: undefined } });
    response.writeHead(reply.status, { "content-type": "application/json" }).end(relay.edit(await reply.text()));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => server.close().closeAllConnections();
  return Object.assign(relay, { url: `http://127.0.0.1:${server.address().port}`, stop });
}

/** What Redis or a Durable Object would be to `createHandler`. */
export function memoryStore() {
  const values = new Map();
  return {
    values,
    get: async (key) => values.get(key) ?? null,
    put: async (key, value) => void values.set(key, value),
    putIfAbsent: async (key, value) => !values.has(key) && Boolean(values.set(key, value)),
  };
}
