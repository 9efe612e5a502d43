/** Why a call gave no result. */
export class PlanCompareError extends Error {
  override name = "PlanCompareError";
  /** Stable and documented, such as `invalid-json`, `vendor-error` or `plan-not-found`. */
  code: string;
  /** The field at fault, such as `data[3].price` or `options.months`; empty where it is no one field. */
  path: string;
  /** Which input is at fault, where there were several: `[1]`, `before`, `after`. */
  input: string | null;
  /** The place in the text, counted from 1, where it is known. */
  line: number | null;
  column: number | null;

  constructor(details: Pick<PlanCompareError, "code" | "message"> & Partial<PlanCompareError>) {
    super(details.message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = details.code;
    this.path = details.path ?? "";
    this.input = details.input ?? null;
    this.line = details.line ?? null;
    this.column = details.column ?? null;
  }
}
