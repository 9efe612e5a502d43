import { patch } from "./periods.ts";
import { SCHEME_CSS, schemeSheet } from "./scheme.ts";

const SHELL_CSS =
  ":host(:not([hidden])){display:block}" +
  ':host::before{content:"";display:grid;grid-template-columns:minmax(0,75em)}' +
  "[part=loading]{display:flex;flex-wrap:wrap;gap:1.25em;overflow:hidden;height:var(--plan-compare-loading-height,28em)}" +
  "[part=loading] p{flex:1 14em;height:100%;margin:0;border-radius:var(--plan-compare-radius,16px);--bar:linear-gradient(#8882,#8882) no-repeat 1.5em;" +
  "background:var(--bar) 1.75em/35% 1.25em,var(--bar) 4.5em/55% 2.5em,var(--bar) 9em/calc(100% - 3em) 2.75em #8881}" +
  "[part=error]{text-align:center}" +
  ":host>[role=status]{height:1px;margin:-1px 0 0;overflow:hidden;opacity:0}" +
  SCHEME_CSS;

const sheets = new Map<string, CSSStyleSheet>();

/** Each stylesheet is parsed once for the whole page. */
function sheet(css: string) {
  let parsed = sheets.get(css);
  if (!parsed) {
    sheets.set(css, (parsed = new CSSStyleSheet()));
    parsed.replaceSync(css);
  }
  return parsed;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...children: (Node | string)[]) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** The shadow root: one view at a time, and a live region that outlasts the views. */
export class Screen {
  readonly root: ShadowRoot;
  /** Set when the shopper moves a control, so that the new prices are read out once they are drawn. */
  announce = false;
  #held = "";
  #heldAt = 0;
  #view: Element;
  #status = create("p");
  #scheme = schemeSheet(this.#status);

  constructor(host: HTMLElement) {
    const root = (this.root = host.shadowRoot ?? host.attachShadow({ mode: "open" }));
    const style = root.querySelector("style");
    this.#view = root.querySelector(".root") ?? root.appendChild(create("div"));
    this.#adopt(style?.textContent ?? "");
    style?.remove();
    this.#status.role = "status";
    root.append(this.#status);
  }

  /** What the renderer says of the table on screen. Undefined while there is none. */
  get data() {
    return this.root.querySelector<HTMLElement>("[data-summary]")?.dataset;
  }

  /** While it is set, the prices on screen are for earlier choices: the styles dim them, and their buttons wait. */
  setBusy(isBusy: boolean) {
    this.#view.ariaBusy = isBusy ? "true" : null;
  }

  showLoading() {
    const box = create("div", create("p"), create("p"), create("p"));
    box.part = "loading";
    box.role = "progressbar";
    box.ariaLabel = "Loading prices";
    this.#replace(box);
  }

  /**
   * Swaps in another view, keeping what the shopper was doing in the old one.
   * With no `css`, the view is the same table at another period, and only what differs is replaced.
   */
  async show(view: Element, css: string | undefined, outdated: () => boolean) {
    const { root } = this;
    // A swap between press and release would swallow the click, and would shut an open menu.
    for (let wait = css === undefined ? 0 : 200; view !== this.#view && wait-- && root.querySelector(":is(:active,select:open)"); ) {
      await new Promise((resume) => setTimeout(resume, 50));
    }
    if (outdated()) return;
    if (view !== this.#view) {
      const twin = (old: Element) => root.getElementById(old.id) as HTMLInputElement | null;
      const focused = root.activeElement as HTMLInputElement | null;
      // Read now: a field that is taken out of the page is changed as if the shopper had left it.
      const { value = "", selectionStart = 0, selectionEnd = 0 } = focused ?? {};
      const opened = root.querySelectorAll("details[open]");
      // The shopper may have scrolled while the view was on its way.
      this.hold(this.#held);
      if (css === undefined) patch(root.querySelector(".root") as Element, view);
      else {
        this.#adopt(css);
        this.#replace(view);
      }
      for (const details of opened) twin(details)?.toggleAttribute("open", true);
      const next = focused && twin(focused);
      next?.focus({ preventScroll: true });
      if (next?.type === "text") {
        next.value = value;
        next.setSelectionRange(selectionStart, selectionEnd);
      }
    }
    this.setBusy(false);
    const shift = this.#top() - this.#heldAt;
    if (shift) scrollBy({ top: shift, behavior: "instant" });
    this.#held = "";
    if (this.announce) this.#status.textContent = this.data?.summary ?? "";
    this.announce = false;
  }

  /** Keeps a control where it is on screen through the next drawing, which may lengthen the cards above it. */
  hold(id: string) {
    this.#held = id;
    this.#heldAt = this.#top();
  }

  #top() {
    return this.root.getElementById(this.#held)?.getBoundingClientRect().top ?? NaN;
  }

  #adopt(css: string) {
    this.root.adoptedStyleSheets = [sheet(SHELL_CSS), sheet(css), this.#scheme];
  }

  #replace(view: Element) {
    this.#view.replaceWith(view);
    this.#view = view;
  }
}
