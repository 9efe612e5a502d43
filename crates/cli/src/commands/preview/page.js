// @ts-check
// Draws the state that `plancompare preview` serves. It is JavaScript so that the binary can hold it as it is.

/**
 * @typedef {import("../../../../../npm/src/model.ts").Catalog} Catalog
 * @typedef {import("../../../../element/ts/api.ts").PlanCompareElement} PlanCompareElement
 * @typedef {{ severity: string, code: string, place: string, planId: string | null, message: string, setting?: string }} Finding
 * @typedef {{ name: string, plans: number | null, error: string | null }} Source
 * @typedef {object} State
 * @property {number} version
 * @property {string} config
 * @property {boolean} busy
 * @property {string[]} errors
 * @property {{ name: string, catalog: Catalog | null }[]} tables
 * @property {{ sources: Source[], findings: Finding[] } | null} report
 */

const LANGUAGES = ["en", "ar", "de", "es", "fr", "hi", "ja", "pt"];
const RECONNECT_MS = 1000;
const NOTICE_MS = 6000;
const MAX_FINDINGS = 200;

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const view = /** @type {HTMLFormElement} */ (byId("view"));
const choice = (/** @type {string} */ name) => /** @type {HTMLSelectElement} */ (view.elements.namedItem(name));
const table = /** @type {PlanCompareElement} */ (document.querySelector("plan-compare"));
const counted = (/** @type {number} */ count, /** @type {string} */ noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {State | undefined} */
let state;
/** The catalog on screen, as JSON. An unchanged one is left alone, and so keeps its open details. */
let drawn = "";
let noticeTimer = 0;

/** @type {(template: string, tone: string, fields: Record<string, string>) => HTMLElement} */
function item(template, tone, fields) {
  const { content } = /** @type {HTMLTemplateElement} */ (byId(template));
  const element = /** @type {HTMLElement} */ (content.firstElementChild?.cloneNode(true));
  element.dataset.tone = tone;
  for (const [name, text] of Object.entries(fields)) element.querySelector(`[data-field="${name}"]`)?.append(text);
  return element;
}

/** @type {(select: HTMLSelectElement, values: string[], label: (value: string) => string) => void} */
function setOptions(select, values, label) {
  if ([...select.options].map((option) => option.value).join() === values.join()) return;
  const chosen = select.value;
  select.replaceChildren(...values.map((value) => new Option(label(value), value, false, value === chosen)));
}

/** @type {(tone: string, text: string) => void} */
function setStatus(tone, text) {
  byId("status").dataset.tone = tone;
  byId("status").textContent = text;
}

/** @type {(tag: string) => string} */
function languageName(tag) {
  try {
    return new Intl.DisplayNames("en", { type: "language" }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}

/** @type {(state: State) => void} */
function drawTable({ tables, busy, errors }) {
  setOptions(choice("table"), tables.map(({ name }) => name), (name) => name);
  /** @type {HTMLElement} */ (choice("table").parentElement).hidden = tables.length < 2;
  const catalog = tables.find(({ name }) => name === choice("table").value)?.catalog;
  setOptions(choice("locale"), [...new Set([...LANGUAGES, ...Object.keys(catalog?.translations ?? {})])], languageName);
  table.setAttribute("locale", choice("locale").value);
  table.hidden = !catalog;
  if (catalog && JSON.stringify(catalog) !== drawn) table.catalog = drawn = JSON.stringify(catalog);

  byId("blank").hidden = Boolean(catalog) || busy;
  byId("blank").textContent = errors.length
    ? "The table appears here once the error is fixed."
    : "The config has no table. Add a [tables.main] section, and save.";
  byId("problem").hidden = !errors.length;
  byId("problem-title").textContent = catalog ? "This is the last good table. The latest change has an error:" : "There is an error:";
  byId("errors").textContent = errors.join("\n");
}

/** @type {(report: NonNullable<State["report"]>) => void} */
function drawReport({ findings, sources }) {
  const finding = (/** @type {Finding} */ { severity, code, message, place, planId, setting }) =>
    item("finding", severity, {
      severity: severity === "info" ? "note" : severity,
      code,
      message,
      setting: setting ?? "",
      place: [place, planId && `plan ${planId}`].filter(Boolean).join(" · "),
    });
  const source = (/** @type {Source} */ { name, plans, error }) =>
    item("source", error ? "error" : "good", { name, outcome: error ? "failed" : counted(plans ?? 0, "plan") });
  byId("findings").replaceChildren(...findings.slice(0, MAX_FINDINGS).map(finding));
  byId("sources").replaceChildren(...sources.map(source));
  byId("clean").hidden = findings.length > 0 || sources.some(({ error }) => error);
  byId("count").hidden = !findings.length;
  byId("count").dataset.tone = findings[0]?.severity ?? "info";
  byId("count").textContent = findings.length > MAX_FINDINGS ? `first ${MAX_FINDINGS} of ${findings.length}` : `${findings.length}`;
}

/** @type {(state: State) => void} */
function draw(state) {
  byId("config").textContent = state.config;
  byId("refresh").ariaDisabled = String(state.busy);
  if (state.busy) setStatus("busy", "Reading the sources…");
  else if (state.errors.length) setStatus("error", "Not updated");
  else setStatus("good", `Updated at ${new Date().toLocaleTimeString()}`);
  drawTable(state);
  if (state.report) drawReport(state.report);
}

function applyView() {
  table.setAttribute("layout", choice("layout").value);
  byId("stage").dataset.width = choice("width").value;
  document.documentElement.dataset.theme = choice("theme").value;
  if (state) drawTable(state);
}

async function follow() {
  for (let seen = ""; ; ) {
    try {
      const next = /** @type {State} */ (await (await fetch(`state${seen}`)).json());
      if (!seen || next.version !== state?.version) draw((state = next));
      seen = `?version=${next.version}`;
    } catch {
      setStatus("error", "plancompare preview has stopped");
      seen = "";
      await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
    }
  }
}

view.addEventListener("change", applyView);
byId("refresh").addEventListener("click", () => {
  if (!state?.busy) fetch("refresh", { method: "POST" }).catch(() => {});
});
table.addEventListener("plans-change", ({ detail }) => (choice("layout").value = detail.layout));
table.addEventListener("plan-select", (event) => {
  event.preventDefault();
  const { planId, checkoutUrl } = event.detail;
  byId("pressed").textContent = checkoutUrl
    ? `This button leads to ${checkoutUrl}`
    : `${planId} has no link. The proxy's checkout or your page's plan-select handler has to sell it.`;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => byId("pressed").replaceChildren(), NOTICE_MS);
});

await customElements.whenDefined("plan-compare");
applyView();
await follow();
