import type { Point, Rect } from "../../../renderers/display.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Piece } from "../draw/drawing.ts";
import type { Pictures } from "../draw/picture.ts";
import { isMirrored, type Stage } from "../draw/stage.ts";
import type { Block, Room } from "./block.ts";
import { roleOf } from "../../../screens/form-fields.ts";
import type { Form, PictureSource, Problems } from "../../core/dialogs/form.ts";
import { artOf, primaryButton, shownFields } from "../../core/view/form-rules.ts";
import { PIXEL_KIT } from "./pixel-kit.ts";
import { TEXT_KIT } from "./text-kit.ts";

/** Where a form lies. A dialog has a set width; the others are as small as they can be. */
export type Placement = "dialog" | "centre" | "top" | "corner";

/** A form as it is at one moment. */
export interface FormState {
  readonly form: Form;
  readonly placement: Placement;
  readonly logo?: PictureSource;
  readonly focus?: FieldRecord;
  readonly hover?: FieldRecord;
  readonly selected?: boolean;
  readonly composed?: string;
  readonly problems?: Problems;
}

/** A form on a display. */
export interface FormLayout {
  /** Where each field is, when it is not scrolled. */
  readonly places: ReadonlyMap<FieldRecord, Rect>;
  readonly mostScroll: number;
  draw(scroll: number): Piece[];
}

type Placed = Point & { block: Block };

/** Puts blocks below one another, and inline ones side by side while they fit. */
function flow(blocks: readonly Block[], width: number, spacious: boolean): Placed[] {
  let last: Placed | undefined;
  return blocks.map((block) => {
    const x = last ? last.x + last.block.width + block.gap : 0;
    const follows = block.inline !== undefined && block.inline === last?.block.inline;
    if (follows && x + block.width <= width + 1) return last = { block, x, y: last!.y };
    const gap = block.gap * (block.inline === "button" && !follows && spacious ? 2 : 1);
    return last = { block, x: 0, y: last ? Math.round(last.y + last.block.height + gap) : 0 };
  });
}

/** Lays a form out as a card. */
export function layOutForm(state: FormState, stage: Stage, pictures: Pictures): FormLayout {
  const { form, placement, problems = {} } = state;
  const { size, cell = { width: 1, height: 1 } } = stage;
  const kit = stage.cell ? TEXT_KIT : PIXEL_KIT;
  const fields = shownFields(form);
  const tileCount = fields.filter((field) => artOf(form, field)?.kind === "tile").length;
  const small = placement === "top" || placement === "corner";
  const { width: widest, padding, margin } = kit.frame(stage, tileCount > 2 ? "wide" : small ? "note" : "narrow");
  const labels = fields.flatMap((field) => roleOf(field) === "text" ? field.label ?? [] : []);
  const width = Math.max(8, Math.floor(Math.min(widest, size.width - 2 * margin.x) - 2 * padding.x));
  const room: Room = { ...stage, width, pictures, labels, tileCount };

  const primary = primaryButton(form);
  const logo = pictures.get(state.logo);
  const blocks = [logo && kit.logo(logo, room)].filter((block) => block !== undefined);
  const owners = new Map<Block, FieldRecord>();
  for (const field of fields) {
    const focused = field === state.focus;
    const problem = Object.hasOwn(problems, field.name ?? "") ? problems[field.name ?? ""] : undefined;
    const block = kit.field({
      field,
      art: artOf(form, field),
      focused,
      hovered: field === state.hover,
      primary: field === primary,
      caret: focused ? form.screen.cursor - field.position : 0,
      composed: focused && state.composed || "",
      selected: focused && !!state.selected,
      problem,
    }, room);
    owners.set(block, field);
    blocks.push(block, ...problem && field.name ? [kit.problem(problem, room)] : []);
  }
  // A problem that belongs to no field that shows is still told.
  const stray = Object.entries(problems).filter(([name]) => !fields.some((field) => field.name === name));
  blocks.push(...stray.map(([, text]) => kit.problem(text, room)));

  const placed = flow(blocks, width, !stage.cell);
  const used = placement === "dialog"
    ? width
    : placed.reduce((most, { x, block }) => Math.max(most, x + block.width), 0);
  const last = placed.at(-1);
  const card = {
    width: Math.ceil(used + 2 * padding.x),
    height: Math.ceil((last ? last.y + last.block.height : 0) + 2 * padding.y),
  };
  const snap = (value: number, step: number): number => Math.floor(value / step) * step;
  const left = snap(placement === "corner" ? margin.x : (size.width - card.width) / 2, cell.width);
  const top = snap(Math.max(margin.y, small ? 0 : (size.height - card.height) / 2), cell.height);
  const rectOf = ({ x, y, block: { width, height } }: Placed): Rect => ({
    x: Math.round(left + padding.x + x),
    y: Math.round(top + padding.y + y),
    width,
    height,
  });
  const mostScroll = Math.max(0, Math.ceil(top + card.height + margin.y - size.height));
  // Everything is laid out from the left. A terminal orders a line's characters by itself, so it is left that way.
  const mirrored = <Box extends Rect>(box: Box): Box =>
    isMirrored(stage) ? { ...box, x: size.width - box.x - box.width } : box;
  return {
    places: new Map(
      placed.flatMap((one) => owners.has(one.block) ? [[owners.get(one.block)!, mirrored(rectOf(one))]] : []),
    ),
    mostScroll,
    draw(wanted) {
      const scroll = snap(wanted, cell.height);
      // Only as much of the card as is in view, with its corners out of sight where it goes on.
      const from = Math.max(top - scroll, -Math.ceil(padding.y));
      const to = Math.min(top - scroll + card.height, Math.ceil(size.height + padding.y));
      const inView = ({ y, height }: Rect): boolean => y + height > 0 && y < size.height;
      const pieces = placed.flatMap((one) => {
        const rect = { ...rectOf(one), y: rectOf(one).y - scroll };
        return inView(rect) ? one.block.draw(rect).filter(inView) : [];
      });
      const length = Math.max(2 * cell.height, Math.round(size.height * size.height / (size.height + mostScroll) / 2));
      const thumb = {
        x: left + card.width - Math.ceil(padding.x / 2.5),
        y: Math.round(padding.y + margin.y + (size.height - 2 * (padding.y + margin.y) - length) * scroll / mostScroll),
        width: stage.cell?.width ?? Math.ceil(4 * stage.unit),
        height: length,
        fill: stage.theme.line,
      };
      if (mostScroll > 0) pieces.push(thumb);
      return [kit.card({ width: card.width, height: Math.max(1, to - from) }, { x: left, y: from }, stage), ...pieces]
        .map(mirrored);
    },
  };
}
