import type { Catalog } from "../model.ts";

/** Text under keys, as Workers KV and Redis clients keep it. Instances that share one share their vendor reads. */
export interface Store {
  get(key: string): Promise<string | null | undefined> | string | null | undefined;
  put(key: string, value: string): unknown;
  /**
   * Stores the value only where the key has none, in one step, and tells whether it did. Grants need it.
   * The store may forget the key after `seconds`.
   */
  putIfAbsent?(key: string, value: string, seconds: number): Promise<boolean> | boolean;
}

export interface HandlerOptions {
  /** The proxy's TOML, as text. */
  config: string;
  /** Where `{ env = "NAME" }` secrets are looked up, such as `process.env`. */
  env?: object;
  /** The path under which the routes are mounted, such as `/plans`. */
  base?: string;
  /** Without one, catalogs are kept in this instance's memory. */
  store?: Store;
  /** The content of each file that the config names. An object stands for its JSON. */
  files?: Record<string, string | ArrayBuffer | ArrayBufferView | object>;
}

/** What the host knows of a request. A Worker's `ctx` and Astro's context can be passed as they are. */
export interface Context {
  /** Keeps the instance awake for a refresh that goes on after the reply. */
  waitUntil?(work: Promise<unknown>): void;
  /** For the limit on checkouts. Unless given, it comes from the header that the host adds. */
  clientAddress?: string;
}

/** The element's attributes, as in `{ locale: "de", layout: "page" }`. `addOns` stands for `add-ons`. */
export type Attributes = Record<string, string | number | null | undefined>;

export interface Handler {
  /** Answers the proxy's public routes, and serves the element's files. It needs no `this`. */
  fetch(request: Request, context?: Context | object): Promise<Response>;
  /** `<plan-compare>` with its table drawn, for a page that is rendered on the server. */
  html(table: string, attributes?: Attributes, context?: Context): Promise<string>;
  /** The table's public catalog. */
  catalog(table: string, context?: Context): Promise<Catalog>;
  /** Reads every source again, as soon as its vendor's quota allows, and waits for the reads that it started. */
  refresh(): Promise<void>;
  /** What the proxy's private `/status` says of each source and table. It is for you, not for shoppers. */
  status(): { sources: Record<string, Record<string, unknown>>; tables: Record<string, Record<string, unknown>> };
}
