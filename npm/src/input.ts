import { PlanCompareError } from "./error.ts";

/** A vendor's reply or a catalog: as text, as bytes, or parsed. An array of texts or bytes is several replies. */
export type Input = string | ArrayBuffer | ArrayBufferView | object;

export interface Encoded {
  files: Uint8Array[];
  /** Whole numbers in a parsed input that were too large for `JSON.parse` to keep, as they now print. */
  rounded: Set<string>;
}

/** The core refuses input past 64 MiB, so no more of a text than this needs encoding. */
const LONGEST_TEXT = 64 * 1024 * 1024 + 1;

// Unlike `instanceof`, this also knows values from another frame or a test runner's sandbox.
const kindOf = (value: unknown) => Object.prototype.toString.call(value).slice("[object ".length, -1);

const isRaw = (value: unknown): value is string | ArrayBuffer | ArrayBufferView =>
  typeof value === "string" || ArrayBuffer.isView(value) || kindOf(value) === "ArrayBuffer";

function toBytes(raw: string | ArrayBuffer | ArrayBufferView): Uint8Array {
  if (typeof raw === "string") return new TextEncoder().encode(raw.slice(0, LONGEST_TEXT));
  return ArrayBuffer.isView(raw) ? new Uint8Array(raw.buffer, raw.byteOffset, raw.byteLength) : new Uint8Array(raw);
}

function stringify(parsed: unknown, rounded: Set<string>): string {
  let isPricing = false;
  try {
    const text = JSON.stringify(parsed);
    isPricing = text.includes('"saasName":');
    if (!isPricing && !/[:,[]\d{16}/.test(text)) return text;
  } catch {
    // A BigInt, which the slower way below can write.
  }
  return JSON.stringify(parsed, (_, value: unknown) => {
    if (Number.isInteger(value) && !Number.isSafeInteger(value)) rounded.add(String(value));
    // Pricing2Yaml's "unlimited", which would be written as null.
    if (isPricing && value === Infinity) return ".inf";
    return typeof value === "bigint" ? String(value) : value;
  });
}

export function encode(input: Input): Encoded {
  const rounded = new Set<string>();
  if (isRaw(input)) return { files: [toBytes(input)], rounded };
  if (Array.isArray(input) && input.length > 0 && input.every(isRaw)) return { files: input.map(toBytes), rounded };

  const kind = kindOf(input);
  if (kind !== "Object" && kind !== "Array") {
    const advice = { Promise: ": await it first", Response: ": pass `await response.text()`" }[kind] ?? "";
    const message = `the input must be text, bytes or parsed JSON, not ${kind}${advice}`;
    throw new PlanCompareError({ code: "invalid-argument", message });
  }
  try {
    return { files: [toBytes(stringify(input, rounded))], rounded };
  } catch (cause) {
    // The engine runs out of stack, or of room for the text.
    const code = cause instanceof RangeError ? "limit-exceeded" : "invalid-argument";
    throw new PlanCompareError({ code, message: `the input cannot be written as JSON: ${String(cause)}`, cause });
  }
}
