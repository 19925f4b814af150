/// <reference lib="dom" />
/**
 * Importing this defines `<bioscope-player src="film.reel" publisher="…">`, where there is a DOM.
 *
 * @module
 */
import type { BioscopePlayerElement } from "./api.ts";
import { PlayerElement } from "./element.ts";

export type { BioscopePlayerElement };
export type { PlayerEvent } from "../core/events.ts";

if (globalThis.customElements && !customElements.get("bioscope-player")) {
  customElements.define("bioscope-player", PlayerElement);
}
