import type { Words } from "../../../protocol/catalogue/words.ts";
import { type Markup, tag } from "../../../protocol/markup.ts";
import type { Hotspot } from "../../../protocol/sections/hotspots.ts";
import { MAX_MARKS, type PlacedHotspot } from "../../core/hotspots/regions.ts";
import { percent } from "./render.ts";

/** A low region is a button; a tall one frames something in the picture, which has to stay in sight. */
const TALLEST_BUTTON = 0.17;

/** Hot-spots as buttons on the picture. An invisible one shows only while it has the keyboard's focus. */
export function marksMarkup(placed: readonly PlacedHotspot[], words: Words, slots: (Hotspot | undefined)[]): Markup {
  // Each keeps its place among the buttons while it shows, and so its focus.
  const shown = new Map(placed.slice(-MAX_MARKS).map(({ hotspot, region }) => [hotspot, region]));
  slots.forEach((hotspot, index) => hotspot && !shown.has(hotspot) && (slots[index] = undefined));
  for (const hotspot of shown.keys()) {
    if (!slots.includes(hotspot)) slots[slots.includes(undefined) ? slots.indexOf(undefined) : slots.length] = hotspot;
  }
  const order = [...shown.keys()];
  const buttons = slots.map((hotspot) => {
    if (!hotspot) return undefined;
    const { x, y, width, height } = shown.get(hotspot)!;
    const label = hotspot.label && words.own(hotspot.label);
    const kind = hotspot.invisible
      ? "invisible"
      : label && height < TALLEST_BUTTON && width > 0.8 * height
      ? "pill"
      : "frame";
    const style = `left: ${percent(x)}; top: ${percent(y)}; width: ${percent(width)}; height: ${percent(height)}; ` +
      `z-index: ${order.indexOf(hotspot)}`;
    const attributes = { class: `mark ${kind}`, style, "data-key": hotspot.id, "aria-label": label || hotspot.id };
    return tag("button", attributes, tag("span", { dir: "auto" }, label));
  });
  return tag("div", { class: "marks" }, ...buttons);
}
