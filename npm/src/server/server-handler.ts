// Converts between the platform's Request and Response and the service's wasm.
import { Handler as WasmHandler, initSync } from "#server-wasm";
import { PlanCompareError } from "../error.ts";
import type { Attributes, Context, Handler, HandlerOptions } from "./server-types.ts";

/** What differs between Node and an edge host. */
export interface Platform {
  wasm(): WebAssembly.Module | Uint8Array;
  webFiles(): [path: string, bytes: Uint8Array][];
  /** The header in which the host names the client. Its last entry is the host's own word. */
  addressHeader: string;
}

const OPTIONS = ["config", "env", "base", "store", "files"];
const WITHOUT_BODY = [204, 304];
let isLoaded = false;

export function handlerOn(platform: Platform, options: HandlerOptions): Handler {
  const setup = checked(options);
  if (!isLoaded) initSync({ module: platform.wasm() });
  isLoaded = true;
  let wasm: WasmHandler;
  try {
    wasm = new WasmHandler({ ...setup, webFiles: platform.webFiles() });
  } catch (error) {
    rethrow(error);
  }

  return {
    async fetch(request, context: Context = {}) {
      const { host, pathname, search } = new URL(request.url);
      let sent = request.headers.has("host") ? "" : `host\n${host}\n`;
      request.headers.forEach((value, name) => (sent += `${name}\n${value}\n`));
      // Only a post needs the address, and Astro throws where it is asked for one that it lacks.
      const address = request.method === "POST" ? addressOf(request, context, platform) : undefined;
      const [status, lines, body] = await wasm
        .fetch(request.method, pathname + search, sent, request.body, address, waitUntil(context))
        .catch(rethrow);
      const headers = new Headers();
      for (let index = 1, list = lines.split("\n"); index < list.length; index += 2) headers.append(list[index - 1]!, list[index]!);
      return new Response(WITHOUT_BODY.includes(status) || request.method === "HEAD" ? null : body, { status, headers });
    },
    html: async (table, attributes = {}, context) => wasm.html(String(table), flat(attributes), waitUntil(context)).catch(rethrow),
    catalog: async (table, context) => JSON.parse(await wasm.catalog(String(table), waitUntil(context)).catch(rethrow)),
    async refresh() {
      const reads: Promise<unknown>[] = [];
      await wasm.refresh((read) => void reads.push(read));
      await Promise.all(reads);
    },
    status: () => JSON.parse(wasm.status()),
  };
}

function checked(options: HandlerOptions) {
  const unknown = Object.keys(options ?? {}).find((name) => !OPTIONS.includes(name));
  if (unknown) refuse(unknown, `is no option; use ${OPTIONS.join(", ")}`);
  if (typeof options?.config !== "string") refuse("config", "must be the config's TOML, as text");
  const { config, env = {}, base = "", store, files = {} } = options;
  if (typeof base !== "string") refuse("base", 'must be a path such as "/plans"');
  if (store && (typeof store.get !== "function" || typeof store.put !== "function")) {
    refuse("store", "must have the methods get(key) and put(key, value)");
  }
  return {
    config,
    base,
    store,
    env(name: string) {
      const value: unknown = Reflect.get(env, name);
      return typeof value === "string" ? value : undefined;
    },
    file(name: string) {
      const key = [name, name.replace(/^\.\//, "")].find((spelling) => Object.hasOwn(files, spelling));
      return key === undefined ? undefined : bytesOf(files[key]);
    },
  };
}

function bytesOf(content: unknown): Uint8Array {
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  return new TextEncoder().encode(typeof content === "string" ? content : JSON.stringify(content));
}

function flat(attributes: Attributes): string[] {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== null);
  return given.flatMap(([name, value]) => [name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), String(value)]);
}

/** A Worker's `waitUntil` needs its context as `this`. */
function waitUntil(context: Context | undefined) {
  return typeof context?.waitUntil === "function" ? (work: Promise<unknown>) => context.waitUntil?.(work) : undefined;
}

function addressOf(request: Request, context: Context, platform: Platform): string | undefined {
  return context.clientAddress ?? request.headers.get(platform.addressHeader)?.split(",").at(-1);
}

function refuse(option: string, why: string): never {
  throw new PlanCompareError({ code: "invalid-argument", path: `options.${option}`, message: `createHandler: ${option} ${why}` });
}

function rethrow(error: unknown): never {
  const isOurs = error instanceof Error && "code" in error && typeof error.code === "string";
  throw isOurs ? new PlanCompareError({ code: String(error.code), message: error.message }) : error;
}
