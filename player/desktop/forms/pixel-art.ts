// The buttons that have a picture: a title's tile, and a link with its QR code.
// The encoder alone: the package's own entry brings a PNG writer, and types that need a browser's.
import QRCode from "qrcode/lib/core/qrcode.js";
import { mix } from "../../core/dialogs/theme.ts";
import { Drawing } from "../draw/drawing.ts";
import { isMirrored, lineStart } from "../draw/stage.ts";
import { inPixels, shorten, wrap } from "../draw/text.ts";
import type { Block, Room, Subject } from "./block.ts";
import type { Art } from "../../core/dialogs/form.ts";

const QUIET_MODULES = 3;
/** A longer address gives a code too fine for a phone to read off a screen. */
const MOST_QR_CHARACTERS = 400;

const codes = new Map<string, { modules: number; path: string }>();

function qrCode(address: string): { modules: number; path: string } {
  if (!codes.has(address)) {
    const { size, data }: { size: number; data: Uint8Array } =
      QRCode.create(address, { errorCorrectionLevel: "L" }).modules;
    const square = (index: number): string =>
      `M${index % size + QUIET_MODULES} ${Math.floor(index / size) + QUIET_MODULES}h1v1h-1z`;
    const path = Array.from(data, (dark, index) => dark ? square(index) : "").join("");
    codes.set(address, { modules: size + 2 * QUIET_MODULES, path });
  }
  return codes.get(address)!;
}

/** A link under its label, beside its QR code. */
export function linkBlock(
  { field, focused, hovered }: Subject,
  { address }: Art & { kind: "link" },
  room: Room,
): Block {
  const { unit, theme, width } = room;
  const code = address && address.length <= MOST_QR_CHARACTERS ? qrCode(address) : undefined;
  const zoom = code ? Math.max(2, Math.round(92 * unit / code.modules)) : 0;
  const [side, inset, size, step] = [zoom * (code?.modules ?? 0), Math.round(10 * unit), 15 * unit, 22 * unit];
  const left = side + (code ? inset + 16 * unit : 16 * unit);
  const label = field.label ? wrap(field.label, width - left - inset, inPixels(size)) : [];
  const height = Math.round(Math.max(side, (label.length + 1) * step + 6 * unit) + 2 * inset);
  const draw: Block["draw"] = (at) => {
    const stroke = focused ? theme.text : undefined;
    const card = new Drawing({ width, height })
      .box({ fill: hovered ? theme.hover : theme.raised, radius: 10 * unit, stroke, strokeWidth: 2 * unit });
    if (code) {
      const [x, y] = [isMirrored(room) ? Math.round(width - inset - side) : inset, Math.round((height - side) / 2)];
      card.box({ fill: "#ffffff", radius: 4 * unit }, { x, y, width: side, height: side })
        .shape(`<path transform="translate(${x} ${y}) scale(${zoom})" d="${code.path}"/>`);
    }
    const top = height / 2 - label.length * step / 2;
    const { x, anchor } = lineStart(room, card, left);
    label.forEach((line, index) => card.text(line, { x, y: top + index * step }, { size, color: theme.text, anchor }));
    const link = shorten(field.text, width - left - inset, inPixels(size, "bold"));
    const style = { size, color: theme.link, face: "bold" as const, underline: hovered || focused, anchor };
    return [card.text(link, { x, y: top + label.length * step }, style).at(at)];
  };
  return { width, height, gap: 20 * unit, draw };
}

/** A title's poster, with its name below. */
export function tileBlock({ field, focused, hovered }: Subject, art: Art & { kind: "tile" }, room: Room): Block {
  const { unit, theme, tileCount } = room;
  const gap = Math.round(16 * unit);
  const fitting = Math.max(1, Math.floor((room.width + gap) / (170 * unit + gap)));
  const columns = Math.min(fitting, Math.max(2, tileCount));
  const width = Math.floor((room.width + gap) / columns - gap);
  const poster = { width, height: Math.round(width * 9 / 16) };
  const [radius, margin, captionHeight] = [9 * unit, Math.round(5 * unit), Math.round(30 * unit)];
  const draw: Block["draw"] = ({ x, y }) => {
    const picture = room.pictures.get(art.picture);
    const face = picture
      ? new Drawing(poster).picture(picture, radius)
      : new Drawing(poster).box({ fill: mix(theme.raised, theme.accent, 0.12), radius })
        .icon("play", { x: width / 2, y: poster.height / 2 }, 48 * unit, theme.link);
    const marks = new Drawing({ width: width + 2 * margin, height: poster.height + margin + captionHeight });
    const stroke = focused ? theme.text : hovered ? theme.line : undefined;
    if (stroke) {
      marks.box({ stroke, strokeWidth: 2.5 * unit, radius: radius + margin }, { height: poster.height + 2 * margin });
    }
    const [small, edge, mirrored] = [12.5 * unit, margin + 7 * unit, isMirrored(room)];
    const badge = { height: 22 * unit, width: inPixels(small)(field.label ?? "") + (art.locked ? 32 : 14) * unit };
    const corner = {
      x: mirrored ? edge : marks.width - edge - badge.width,
      y: margin + poster.height - badge.height - 10 * unit,
    };
    const middle = corner.y + badge.height / 2;
    if (field.label) {
      marks.box({ fill: "#000000c0", radius: 6 * unit }, { ...corner, ...badge })
        .text(field.label, { x: corner.x + badge.width - 7 * unit, y: middle }, {
          size: small,
          color: "#ffffff",
          anchor: "end",
        });
      if (art.locked) marks.icon("lock", { x: corner.x + 13 * unit, y: middle }, 15 * unit, "#ffffff");
    }
    if (art.progress) {
      const track = { x: edge, y: margin + poster.height - 7 * unit, width: marks.width - 2 * edge, height: 4 * unit };
      marks.box({ fill: "#00000090", radius: unit * 2 }, track)
        .box({ fill: theme.accent, radius: unit * 2 }, {
          ...track,
          width: Math.max(4 * unit, track.width * art.progress),
        });
    }
    if (art.finished) {
      const centre = { x: mirrored ? edge + 11 * unit : marks.width - edge - 11 * unit, y: edge + 11 * unit };
      marks.dot(centre, 11 * unit, { fill: theme.accent }).icon("tick", centre, 18 * unit, theme.onAccent);
    }
    const style = { size: 15 * unit, color: art.current ? theme.link : theme.text, face: "bold" as const };
    const name = shorten(field.text, width, inPixels(style.size, "bold"));
    const start = lineStart(room, marks, margin + 1);
    marks.text(name, { x: start.x, y: margin + poster.height + 19 * unit }, { ...style, anchor: start.anchor });
    return [face.at({ x, y }), marks.at({ x: x - margin, y: y - margin })];
  };
  return { width, height: poster.height + captionHeight, gap, inline: "tile", draw };
}
