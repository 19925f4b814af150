// The pictures that go with a form's fields.
import type QRCode from "qrcode";
import type { Words } from "../../../protocol/catalogue/words.ts";
import { type Content, type Markup, tag } from "../../../protocol/markup.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Art, PictureSource } from "../../core/dialogs/form.ts";
import { tileNotes } from "../../core/view/form-rules.ts";
import type { Pictures } from "./pictures.ts";
import { icon, percent } from "./render.ts";

const QUIET_MODULES = 2;
/** A longer address gives a code too fine for a camera. */
const LONGEST_QR_ADDRESS = 300;

/** The bundler's: it runs a module at the first call, and not at the start. */
declare function require(path: string): typeof QRCode;

function qrCode(address: string | undefined): Content {
  if (!address || address.length > LONGEST_QR_ADDRESS) return undefined;
  const { size, data } = require("qrcode/lib/core/qrcode.js").create(address, { errorCorrectionLevel: "L" }).modules;
  const d = Array.from(data, (dark, at) => dark ? `M${at % size} ${Math.floor(at / size)}h1v1h-1z` : "").join("");
  const side = size + 2 * QUIET_MODULES;
  const viewBox = `${-QUIET_MODULES} ${-QUIET_MODULES} ${side} ${side}`;
  return tag("svg", { class: "qr", viewBox, "aria-hidden": "true" }, tag("path", { d }));
}

/** A picture that only adorns the text beside it. */
export function picture(pictures: Pictures, source: PictureSource | undefined, kind: string): Content {
  const src = pictures.urlOf(source);
  return src && tag("img", { class: kind, src, alt: "" });
}

/** A text or a button with its art. */
export function withArt(
  plain: Markup,
  field: FieldRecord,
  art: Art | undefined,
  pictures: Pictures,
  words: Words,
): Markup {
  if (!art) return plain;
  if (art.kind === "picture") return tag("div", {}, picture(pictures, art.picture, "shown"), plain);
  if (art.kind === "link") {
    const text = tag("div", {}, tag("p", { class: "quiet", dir: "auto" }, field.label), plain);
    return tag("div", { class: "link", "data-row": "links" }, qrCode(art.address), text);
  }
  const { locked, current, progress = 0, finished } = art;
  const poster = tag(
    "span",
    { class: "poster" },
    picture(pictures, art.picture, "cover") ?? icon("play"),
    (locked || finished) && tag("span", { class: "badge" }, icon(locked ? "lock" : "tick")),
    field.label && tag("span", { class: "length" }, field.label),
    progress > 0 && tag("span", { class: "progress", style: `inline-size: ${percent(progress)}` }),
  );
  const attributes = {
    ...plain.attributes,
    class: "tile",
    "data-row": "tiles",
    "aria-current": current && "true",
  };
  const unseen = tag("span", { class: "unseen" }, tileNotes(art, words).filter(Boolean).join(", "));
  return tag("button", attributes, tag("span", { class: "name" }, field.text), poster, unseen);
}
