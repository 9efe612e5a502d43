/** The middle item by `score`; of an even count, the upper one. */
export function median(items, score = (item) => item) {
  return items.toSorted((a, b) => score(a) - score(b))[items.length >> 1];
}
