import { createServer } from "node:http";
import { Readable } from "node:stream";
import { createHandler } from "plancompare/server";
import { config } from "../config.js";

const plans = createHandler({ config, env: process.env, base: "/plans" });

async function answer(request, clientAddress) {
  if (new URL(request.url).pathname !== "/") return plans.fetch(request, { clientAddress });
  const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Pricing</title><link rel="icon" href="data:,">
    <script type="module" src="/plans/plancompare.js"></script>${await plans.html("main")}`;
  return new Response(page, { headers: { "content-type": "text/html" } });
}

const server = createServer(async (incoming, outgoing) => {
  try {
    const { method, headers, url, socket } = incoming;
    const body = method === "POST" ? Readable.toWeb(incoming) : null;
    const request = new Request(`http://localhost${url}`, { method, headers, body, duplex: "half" });
    const response = await answer(request, socket.remoteAddress);
    outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(Buffer.from(await response.arrayBuffer()));
  } catch (error) {
    console.error(error);
    outgoing.writeHead(503).end("Prices could not be loaded.");
  }
});
server.listen(process.env.PORT ?? 3000, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/`));
