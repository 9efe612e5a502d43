import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, posix } from "node:path";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Serves another loopback origin, such as a merchant's shop. Resolves to `{ url, routes, requests, stop() }`.
 *
 * `routes` maps a path to its content (text, bytes or a value for JSON) or to a Node request handler, and may be
 * changed while the server runs. Other paths come from `folder`. Every reply carries `headers`.
 */
export async function serveStatic({ routes = {}, folder, headers = {} } = {}) {
  const requests = [];

  async function respond(request, response) {
    const path = posix.normalize(decodeURIComponent(new URL(request.url, "http://localhost").pathname));
    const name = path.endsWith("/") ? `${path}index.html` : path;
    requests.push(path);
    for (const [header, value] of Object.entries(headers)) response.setHeader(header, value);

    const content = routes[path] ?? (folder && (await readFile(join(folder, name)).catch(() => undefined)));
    if (typeof content === "function") return content(request, response);
    // The browser asks for an icon unbidden, and would log its absence.
    if (content === undefined) return response.writeHead(path === "/favicon.ico" ? 204 : 404).end();
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    response.writeHead(200, { "content-type": TYPES[extname(name)] ?? TYPES[isRaw ? ".html" : ".json"] });
    return response.end(isRaw ? content : JSON.stringify(content));
  }

  const server = createServer(respond).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    routes,
    requests,
    async stop() {
      server.close();
      server.closeAllConnections();
      await once(server, "close");
    },
  };
}
