import { embeddedBytes } from "../../../../npm/src/embedded.ts";
import { type Cause, Failure } from "./failure.ts";

const PATIENCE_MS = 30_000;

/** The body at `url`. A failure names its cause; `missing` is the one for a 404. */
export async function download(url: URL, missing: Cause): Promise<{ bytes: Uint8Array<ArrayBuffer>; headers: Headers }> {
  const embedded = embeddedBytes(url);
  if (embedded) return { bytes: embedded, headers: new Headers() };
  let refusedByPolicy = false;
  const watching = new AbortController();
  document.addEventListener(
    "securitypolicyviolation",
    (event) => {
      refusedByPolicy ||= event.disposition === "enforce" && url.href.startsWith(event.blockedURI);
    },
    { signal: watching.signal },
  );
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const reply = await fetch(url, { signal });
    if (!reply.ok) throw await refusal(reply, missing);
    return { bytes: new Uint8Array(await reply.arrayBuffer()), headers: reply.headers };
  } catch (error) {
    if (error instanceof Failure) throw error;
    const cause = signal.aborted ? "timeout" : await diagnose(url);
    // The browser reports a violation in a task of its own.
    await new Promise((resume) => setTimeout(resume));
    throw new Failure(refusedByPolicy ? "csp" : cause, `Could not load ${url.href}`);
  } finally {
    watching.abort();
  }
}

/** Browsers do not say why a request failed, so this works it out. */
async function diagnose(url: URL): Promise<Cause> {
  if (url.protocol === "file:") return "file-page";
  if (!navigator.onLine) return "offline";
  const loopback = /^(127\.|\[::1\]$|(.+\.)?localhost$)/.test(url.hostname);
  if (location.protocol === "https:" && url.protocol === "http:" && !loopback) return "mixed-content";
  if (url.origin === location.origin) return "network";
  // A request that need not be readable succeeds exactly where CORS was the only obstacle.
  return fetch(url, { method: "HEAD", mode: "no-cors", credentials: "omit", signal: AbortSignal.timeout(5000) }).then(
    () => "cors",
    () => "network",
  );
}

export interface Problem {
  code?: string;
  detail?: string;
}

export async function problemOf(reply: Response): Promise<Problem> {
  return ((await reply.json().catch(() => null)) as Problem | null) ?? {};
}

async function refusal(reply: Response, missing: Cause) {
  const { code, detail } = await problemOf(reply);
  const cause = code === "not-ready" ? code : reply.status === 404 ? missing : "http";
  return new Failure(cause, `${reply.url} answered ${reply.status}${detail ? `: ${detail}` : ""}`);
}

/** Runs `load` once for the whole page, and again only after it has failed. */
export function shared<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () =>
    (loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}
