declare module "#element-wasm" {
  export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;

  /** A catalog and the Yew tree that draws it. */
  export class View {
    /** Throws where `json` is not a usable catalog. */
    constructor(json: string);
    /** Why plans were left out of the catalog; empty if none was. */
    skipped(): string;
    /** The catalog as it was checked, as JSON. */
    catalog(): string;
    /** Sets the interface text, as keys and texts in turn. The catalog's translations rank between the two. */
    translate(locale: string, builtIn: string[], fromPage: string[]): void;
    /**
     * Draws into `mount`, which must be the same on each call. `settings` is names and values in turn.
     * Returns why a plan's name among them was refused, if one was.
     */
    draw(mount: Element, settings: string[], openSchedules: string[], now: number, drawn: () => void): string | undefined;
    free(): void;
  }
}
