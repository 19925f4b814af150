import type { AssEvent } from "../../core/subtitles/caption.ts";
import type { EventPart } from "./messages.ts";

/** A sign has its own place on the picture, and so keeps its size. */
export function isSign({ text }: AssEvent): boolean {
  return /\\(pos|move|org|i?clip)\s*\(|\\p[1-9]/.test(text);
}

/** Splits an event where its font may change, and makes its letters `size` times as large. */
export function partsOf(event: AssEvent, size: number): EventPart[] {
  const factor = isSign(event) ? 1 : size;
  let style = event.styleOf();
  let [font, drawing] = [style.font, false];
  const sized = (points: number): string => `\\fs${+(points * factor).toFixed(2)}`;
  const follow = (whole: string, name: string, value: string): string => {
    if (name === "p") drawing = Number(value) > 0;
    else if (name === "fn") font = value.trim() && value.trim() !== "0" ? value.trim() : style.font;
    else if (name === "r") font = (style = event.styleOf(value.trim())).font;
    if (factor === 1) return whole;
    return name === "r" ? whole + sized(style.size) : name === "fs" ? sized(Number(value) || style.size) : whole;
  };
  const start = factor === 1 ? [] : [{ text: `{${sized(style.size)}}` }];
  const parts = event.text.split(/(\{[^{}]*\})/).map((text, index): EventPart => {
    if (index % 2 === 0) return drawing ? { text } : { text, font };
    return { text: text.replace(/\\(fn|r|(?:fs|p)(?=[\d\\})]))([^\\})]*)/g, follow) };
  });
  return [...start, ...parts];
}
