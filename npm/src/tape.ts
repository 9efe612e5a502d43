// Reads what crates/wasm/src/tape.rs writes; the format is described there.

const enum Tag {
  Constant,
  Number,
  LargeNumber,
  Text,
  Name,
  NewName,
  Array,
  Object,
}

const CONSTANTS = [null, false, true];

export function readTape(words: Uint32Array, text: string): unknown {
  const names: string[] = [];
  let nextWord = 0;
  let nextUnit = 0;

  function read(): unknown {
    const word = words[nextWord++]!;
    let number = word >>> 3;
    switch ((word & 7) as Tag) {
      case Tag.Name:
        return names[number];
      case Tag.Text:
        return text.slice(nextUnit, (nextUnit += number));
      case Tag.Constant:
        return CONSTANTS[number];
      case Tag.Number:
        return number;
      case Tag.Object: {
        const object: Record<string, unknown> = {};
        while (number--) {
          const isKnown = ((words[nextWord]! & 7) as Tag) === Tag.Name;
          object[isKnown ? names[words[nextWord++]! >>> 3]! : (read() as string)] = read();
        }
        return object;
      }
      case Tag.Array: {
        // Most hold one item or none, and `push` would make room for seventeen.
        if (number === 1) return [read()];
        const array = [];
        while (number--) array.push(read());
        return array;
      }
      case Tag.NewName:
        // As a property key it is interned, which makes every later use as one quicker.
        return (names[number] = Object.keys({ [read() as string]: 0 })[0]!);
      case Tag.LargeNumber:
        return Number(text.slice(nextUnit, (nextUnit += number)));
    }
  }

  return read();
}
