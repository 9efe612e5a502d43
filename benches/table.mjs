export const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} KB`;
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
export const milliseconds = (ms) => `${ms.toFixed(ms < 1 ? 2 : ms < 100 ? 1 : 0)} ms`;

/** The cells of a row whose ratio may be at most `limit`, if there is one. */
export function ratio(ours, theirs, limit) {
  const verdict = limit === undefined ? {} : { target: `≤ ${limit}×`, ok: ours / theirs <= limit };
  return { ratio: `${(ours / theirs).toFixed(2)}×`, ...verdict };
}

export function printTable(rows) {
  console.log("| Measure | plancompare | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|");
  for (const { measure, value, peer = "", ratio = "", target = "", ok } of rows) {
    const met = ok === undefined ? "" : ok ? "yes" : "**no**";
    console.log(`| ${[measure, value, peer, ratio, target, met].join(" | ")} |`);
  }
}
