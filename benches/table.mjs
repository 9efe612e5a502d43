export const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} KB`;
export const megabytes = (bytes, places = 1) => `${(bytes / 1e6).toFixed(places)} MB`;
export const milliseconds = (ms) => `${ms.toFixed(ms < 1 ? 2 : ms < 100 ? 1 : 0)} ms`;

/** The cells of a row whose `value` must be at most `limit`, and would best be at most `aim`. Either may be left out. */
export function atMost(value, show, limit, aim) {
  return {
    ...(limit !== undefined && { target: `≤ ${show(limit)}`, ok: value <= limit }),
    ...(aim !== undefined && { aim: `≤ ${show(aim)}`, isAimMet: value <= aim }),
  };
}

/** As `atMost`, for the ratio to a peer. */
export function ratio(ours, theirs, limit, aim) {
  return { ratio: `${(ours / theirs).toFixed(2)}×`, ...atMost(ours / theirs, (bound) => `${bound}×`, limit, aim) };
}

const verdict = (bound, isMet) => [bound, isMet === false && "**missed**"].filter(Boolean).join(", ");

const FIGURES = {
  Measure: (row) => row.measure,
  plancompare: (row) => row.value,
  Peer: (row) => row.peer,
  Ratio: (row) => row.ratio,
};

const VERDICTS = {
  Target: (row) => verdict(row.target, row.ok),
  Aim: (row) => verdict(row.aim, row.isAimMet),
};

/** The rows in Markdown, without the columns that none of them fills. */
export function table(rows, { verdicts = true } = {}) {
  const columns = Object.entries({ ...FIGURES, ...(verdicts && VERDICTS) }).filter(([, cell]) => rows.some(cell));
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const body = rows.map((row) => line(columns.map(([, cell]) => cell(row) ?? "")));
  return [line(columns.map(([title]) => title)), `${"|---".repeat(columns.length)}|`, ...body].join("\n");
}
