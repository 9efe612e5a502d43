// Serves a config from `plancompare/server` as the proxy would, with an operator's address too, so that the proxy's
// Rust tests can run against it. It prints both addresses, and ends with its standard input.
// Usage: node host.mjs CONFIG
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { packageDir } from "../support/paths.mjs";

const { createHandler } = await import(join(packageDir, "dist/server.js"));
const [file] = process.argv.slice(2);
const folder = dirname(file);
const names = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
const files = Object.fromEntries(names.map(({ name }) => [name, readFileSync(join(folder, name))]));

// On disk, so that it outlasts a restart as a real store does.
const place = (key) => join(folder, "store", encodeURIComponent(key));
mkdirSync(join(folder, "store"), { recursive: true });
const store = {
  get: (key) => (existsSync(place(key)) ? readFileSync(place(key), "utf8") : null),
  // A test may have removed its folder by now.
  put: (key, value) => existsSync(folder) && writeFileSync(place(key), value),
  putIfAbsent: (key, value) => !existsSync(place(key)) && !writeFileSync(place(key), value, { flag: "wx" }),
};
const plans = createHandler({ config: readFileSync(file, "utf8"), env: process.env, files, store });

async function serve(answer) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, headers, url, socket } = incoming;
    const body = ["GET", "HEAD"].includes(method) ? null : Readable.toWeb(incoming);
    const request = new Request(`http://localhost${url}`, { method, headers, body, duplex: "half" });
    const response = await answer(request, { clientAddress: socket.remoteAddress });
    outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(Buffer.from(await response.arrayBuffer()));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return `127.0.0.1:${server.address().port}`;
}

const visit = () => plans.fetch(new Request("http://localhost/readyz"));

async function operate(request) {
  if (request.method === "POST") {
    void plans.refresh();
    return Response.json({}, { status: 202 });
  }
  // This host has no timers: only a visit starts a refresh that is due.
  void visit();
  return Response.json(plans.status());
}

await visit();
console.log(await serve(plans.fetch), await serve(operate));
process.stdin.on("end", () => process.exit()).resume();
