// Reads what crates/wasm/src/tape.rs writes; the format is described there.

const enum Tag {
  Constant,
  Number,
  LargeNumber,
  Text,
  Name,
  Array,
  Struct,
  Map,
}

type Read = () => unknown;
type Build = (read: Read) => object;

const CONSTANTS = [null, false, true];

/**
 * The commonest shapes. A literal is several times as quick as adding keys one by one, and a Content Security Policy
 * may forbid compiling one. Each is used only for exactly its keys, so one that is out of date costs only time.
 */
const LITERALS: Build[] = [
  (read) => ({
    id: read(),
    source: read(),
    vendor: read(),
    group: read(),
    name: read(),
    description: read(),
    status: read(),
    availableFrom: read(),
    availableUntil: read(),
    checkoutUrl: read(),
    features: read(),
    offers: read(),
  }),
  (read) => ({ key: read(), label: read(), value: read(), section: read() }),
  (read) => ({ currency: read(), countries: read(), tax: read(), setupFee: read(), phases: read() }),
  (read) => ({ kind: read(), period: read(), cycles: read(), price: read() }),
  (read) => ({ count: read(), unit: read() }),
  (read) => ({ model: read(), amount: read() }),
  (read) => ({ severity: read(), code: read(), path: read(), planId: read(), message: read() }),
];
const literalsByKeys = new Map(LITERALS.map((build) => [Object.keys(build(() => null)).join(), build]));

/** As a property key it is interned, which makes every later use as one quicker. */
const interned = (name: string) => Object.keys({ [name]: 0 })[0]!;

function builder(keys: string[]): Build {
  const literal = literalsByKeys.get(keys.join());
  if (literal) return literal;
  keys = keys.map(interned);
  return (read) => {
    const object: Record<string, unknown> = {};
    for (const key of keys) object[key] = read();
    return object;
  };
}

export function readTape(words: Uint32Array, text: string, parents: Uint32Array, joinedNames: string): unknown {
  const names = joinedNames.split(",");
  const keysOf = (shape: number): string[] => (shape === 0 ? [] : [...keysOf(parents[shape]!), names[shape]!]);
  const builders: (Build | undefined)[] = names.map(() => undefined);
  let nextWord = 0;
  let nextUnit = 0;

  function read(): unknown {
    const word = words[nextWord++]!;
    let number = word >>> 3;
    switch ((word & 7) as Tag) {
      case Tag.Constant:
        return CONSTANTS[number];
      case Tag.Number:
        return number;
      case Tag.LargeNumber:
        return Number(text.slice(nextUnit, (nextUnit += number)));
      case Tag.Text:
        return text.slice(nextUnit, (nextUnit += number));
      case Tag.Name:
        return names[number];
      case Tag.Array: {
        // Most hold one item or none, and `push` would make room for seventeen.
        if (number === 1) return [read()];
        const array = [];
        while (number--) array.push(read());
        return array;
      }
      case Tag.Struct:
        return (builders[number] ??= builder(keysOf(number)))(read);
      case Tag.Map: {
        const object: Record<string, unknown> = {};
        while (number--) object[read() as string] = read();
        return object;
      }
    }
  }

  return read();
}
