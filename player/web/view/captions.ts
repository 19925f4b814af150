import { type Markup, tag } from "../../../protocol/markup.ts";
import { type Caption, type Span, textOf } from "../../core/subtitles/caption.ts";
import { percent } from "./render.ts";

const MOST_LINE_HEIGHT = 0.25;
const ROWS = ["bottom", "middle", "top"];
const COLUMNS = ["left", "center", "right"];

function spanMarkup({ text, bold, italic, underline, color, ruby }: Span): Markup {
  const style = [
    bold && "font-weight: 700",
    italic && "font-style: italic",
    underline && "text-decoration: underline",
    color && `color: ${color}`,
  ];
  const attributes = { style: style.filter(Boolean).join(";") };
  return ruby ? tag("ruby", attributes, text, tag("rt", {}, ruby)) : tag("span", attributes, text);
}

function captionMarkup({ spans, align, place, lineHeight, margins, outlineColor }: Caption): Markup {
  const [column, row] = [(align - 1) % 3, Math.floor((align - 1) / 3)];
  const style = [
    `text-align: ${COLUMNS[column]}`,
    lineHeight && `--line: ${100 * Math.min(MOST_LINE_HEIGHT, lineHeight)}cqh`,
    outlineColor && `--outline: ${outlineColor}`,
    margins && !place && `margin: 0 ${percent(margins.right)} 0 ${percent(margins.left)}`,
    place && `left: ${percent(place.x)}; top: ${percent(place.y)}; translate: ${-50 * column}% ${50 * row - 100}%`,
  ];
  const attributes = { class: place ? "caption placed" : "caption", style: style.filter(Boolean).join(";") };
  return tag("p", attributes, ...spans.map(spanMarkup));
}

/** Subtitles on a picture. Those in the same place stack. */
export function captionsMarkup(all: readonly Caption[], lang: string | undefined, size: number): Markup {
  // An ASS script's drawings have no text.
  const captions = all.filter((caption) => textOf(caption) !== "");
  const rows = ROWS.map((row, index) => {
    const here = captions.filter(({ align, place }) => !place && Math.floor((align - 1) / 3) === index);
    const edge = here[0]?.margins && `--edge: ${100 * here[0].margins.vertical}cqh`;
    return tag("div", { class: row, style: edge }, ...here.map(captionMarkup));
  });
  return tag(
    "div",
    { class: "captions", lang, style: `--size: ${size}` },
    ...rows,
    ...captions.filter(({ place }) => place).map(captionMarkup),
  );
}
