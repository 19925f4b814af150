import * as is from "../../engine/reel/shape.ts";
import type { Translation } from "../catalogue/en.ts";
import { sectionOf, words } from "./read.ts";

/** A publisher's colours, each `#rrggbb`. */
export interface Colors {
  readonly accent?: string;
  readonly background?: string;
  readonly text?: string;
}

/** How a reel's screens look. */
export interface Branding {
  /** The name of an attachment. */
  readonly logo?: string;
  readonly colors?: Colors;
  /** Texts in place of the catalogue's, in every language that the project has no translation for. */
  readonly wording?: Translation;
  /** Where codes are sold. */
  readonly buy?: string;
}

const color = is.optional<string>((value, place) => {
  if (/^#[0-9a-f]{6}$/.test(words(value, place))) return value as string;
  throw new TypeError(`${place} is not a colour`);
});

const branding = is.object<Branding>({
  logo: is.optional(words),
  colors: is.optional(is.object<Colors>({ accent: color, background: color, text: color })),
  wording: is.optional(is.table(words)),
  buy: is.optional(words),
});

/** The publisher's look in a reel. */
export function brandingOf(reel: Parameters<typeof sectionOf>[0], warn?: (message: string) => void): Branding {
  return sectionOf(reel, "branding", branding, warn) ?? {};
}
