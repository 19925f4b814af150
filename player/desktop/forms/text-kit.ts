import { mix } from "../../core/dialogs/theme.ts";
import { tileNotes } from "../../core/view/form-rules.ts";
import { inColumns, shorten, wrap } from "../draw/text.ts";
import { aroundCaret, type Block, type Kit, type Room, type Subject } from "./block.ts";
import { isTicked, roleOf } from "../../../screens/form-fields.ts";

/** Lines of characters. Those from `litFrom` on have a colour behind them. */
function lines(text: readonly string[], { cell }: Room, gap: number, fill?: string, litFrom = 0): Block {
  const { width: across, height: down } = cell!;
  const widths = text.map((line) => Math.max(1, inColumns(line)) * across);
  return {
    width: Math.max(...widths),
    height: text.length * down,
    gap: gap * down,
    draw: ({ x, y }) =>
      text.map((line, row) => ({
        x,
        y: y + row * down,
        width: widths[row],
        height: down,
        text: line,
        fill: row >= litFrom ? fill : undefined,
      })),
  };
}

function pad(text: string, columns: number): string {
  return text + " ".repeat(Math.max(0, columns - inColumns(text)));
}

function fieldBlock(subject: Subject, room: Room): Block {
  const { field, art, focused } = subject;
  const columns = Math.floor(room.width / room.cell!.width);
  const wrapped = (text: string, indent = 0): string[] => wrap(text, columns - indent, inColumns);
  const hanging = (start: string, text: string): string[] =>
    wrapped(text, inColumns(start)).map((line, row) => (row === 0 ? start : pad("", inColumns(start))) + line);
  const lit = focused ? mix(room.theme.background, room.theme.accent, 0.4) : undefined;
  const pointer = focused ? ">" : " ";
  switch (roleOf(field)) {
    case "heading":
      return lines(wrapped(field.text), room, 1);
    case "text": {
      if (field.label === undefined) return lines(wrapped(field.text), room, 1);
      const column = Math.min(columns >> 1, Math.max(...room.labels.map(inColumns)) + 2);
      const [labels, texts] = [wrap(field.label, column - 1, inColumns), wrapped(field.text, column)];
      const rows = Array.from(
        { length: Math.max(labels.length, texts.length) },
        (_, row) => pad(labels[row] ?? "", column) + (texts[row] ?? ""),
      );
      return lines(rows, room, 0);
    }
    case "input": {
      const label = field.label ? wrapped(field.label) : [];
      const typed = aroundCaret(subject, columns - 3, inColumns).join(focused ? "▏" : "");
      return lines([...label, pad(`${pointer} ${typed}`, columns)], room, 1, lit ?? room.theme.hover, label.length);
    }
    case "checkbox":
    case "radio": {
      const box = roleOf(field) === "radio" ? (isTicked(field) ? "(•)" : "( )") : isTicked(field) ? "[x]" : "[ ]";
      return lines(hanging(`${pointer} ${box} `, field.label ?? ""), room, 0, lit);
    }
    case "button": {
      if (art?.kind === "link") {
        const label = field.label ? wrapped(field.label) : [];
        return lines([...label, ...hanging(`${pointer} `, field.text)], room, 1, lit, label.length);
      }
      const detail = art?.kind === "tile"
        ? `  ${field.label ?? ""}${tileNotes(art, room.words).map((note) => ` (${note})`).join("")}`
        : undefined;
      const text = shorten(field.text, columns - 4 - inColumns(detail ?? ""), inColumns);
      if (detail) return lines([`${pointer} ${text}${detail}`], room, 0, lit);
      return {
        ...lines([focused ? `> ${text} <` : `[ ${text} ]`], room, 1, lit ?? room.theme.hover),
        inline: "button",
      };
    }
  }
}

/** Draws forms on a display of characters. */
export const TEXT_KIT: Kit = {
  frame({ cell }, shape) {
    const { width, height } = cell!;
    return { width: 72 * width, padding: { x: 2 * width, y: shape === "note" ? 0 : height }, margin: { x: 0, y: 0 } };
  },
  card: (size, at, { theme }) => ({ ...at, ...size, fill: theme.background }),
  logo: () => undefined,
  problem: (text, room) => lines(wrap(`! ${text}`, room.width / room.cell!.width, inColumns), room, 0),
  field: fieldBlock,
};
