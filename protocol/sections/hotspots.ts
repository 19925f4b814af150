import { MAX_SECONDS, MAX_TITLES } from "../../engine/reel/limits.ts";
import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";
import { type CarriedFile, carriedFile, type StartOptions, windowSize } from "./startup.ts";

/** The most hot-spots and cues in one title. */
export const MAX_HOTSPOTS = 10_000;
/** The most places on a moving hot-spot's path. */
export const MAX_PATH_POINTS = 10_000;
/** The most actions of a hot-spot, fields of its form, and choices of a field. */
export const MAX_LIST_ITEMS = 50;
/** The player's own screens that a hot-spot can show. */
export const SCREEN_NAMES = ["titles", "unlock", "tracks", "keys"] as const;
/** What a field of a hot-spot's form can be. */
export const FIELD_TYPES = ["text", "number", "choice", "checkbox"] as const;

/** A part of the picture as it shows, upright, in shares of its sides. */
export interface Region {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** A question in a hot-spot's form. */
export interface FormField {
  readonly name: string;
  readonly label: string;
  readonly type: typeof FIELD_TYPES[number];
  readonly required?: boolean;
  readonly choices?: readonly string[];
}

/** What a hot-spot or cue does. `file` names an attachment. */
export type HotspotAction =
  | { readonly do: "play" | "pause" | "fullscreen" | "window" }
  | { readonly do: "seek" | "rate"; readonly to: number }
  | { readonly do: "title"; readonly to: number; readonly from: number }
  | { readonly do: "resize"; readonly to: NonNullable<StartOptions["size"]> }
  | { readonly do: "sound"; readonly file: string }
  | { readonly do: "text"; readonly text: string; readonly seconds: number }
  | { readonly do: "image"; readonly file: string; readonly text?: string; readonly seconds: number }
  | { readonly do: "screen"; readonly name: typeof SCREEN_NAMES[number] }
  | { readonly do: "form"; readonly heading: string; readonly text?: string; readonly fields: readonly FormField[] }
  | { readonly do: "url"; readonly url: string }
  | { readonly do: "run"; readonly program: CarriedFile };

/** A region to click from one time to another or, with no `path`, a cue that acts when playback reaches `from`. */
export interface Hotspot {
  readonly id: string;
  readonly label?: string;
  readonly from: number;
  readonly to?: number;
  /** Where it is at which time, in order. It moves evenly between two of them. */
  readonly path?: readonly (Region & { readonly at: number })[];
  readonly invisible?: boolean;
  readonly actions: readonly HotspotAction[];
}

const seconds = is.amount(0, MAX_SECONDS);
const share = is.amount(0, 1);
const optionalWords = is.optional(words);
const field = is.object<FormField>({
  name: words,
  label: words,
  type: is.oneOf(FIELD_TYPES),
  required: is.optional(is.flag),
  choices: is.optional(is.list(words, MAX_LIST_ITEMS)),
});
const PARAMETERS: Record<HotspotAction["do"], Record<string, is.Shape<unknown>>> = {
  play: {},
  pause: {},
  fullscreen: {},
  window: {},
  seek: { to: seconds },
  rate: { to: is.amount(0, 100) },
  title: { to: is.whole(1, MAX_TITLES), from: seconds },
  resize: { to: windowSize },
  sound: { file: words },
  text: { text: words, seconds },
  image: { file: words, text: optionalWords, seconds },
  screen: { name: is.oneOf(SCREEN_NAMES) },
  form: { heading: words, text: optionalWords, fields: is.list(field, MAX_LIST_ITEMS) },
  url: { url: words },
  run: { program: carriedFile },
};

/** An action of a later release is left out, and the rest are done. */
const actions: is.Shape<HotspotAction[]> = (value, place) =>
  is.list(is.table(is.anything), MAX_LIST_ITEMS)(value, place)
    .filter((action) => typeof action.do === "string" && Object.hasOwn(PARAMETERS, action.do))
    .map((action) =>
      is.object({ do: words, ...PARAMETERS[action.do as HotspotAction["do"]] })(action, place) as HotspotAction
    );

const point = is.object({ at: seconds, x: share, y: share, width: share, height: share });
const hotspots = is.list(
  is.object<Hotspot>({
    id: words,
    label: optionalWords,
    from: seconds,
    to: is.optional(seconds),
    path: is.optional(is.list(point, MAX_PATH_POINTS)),
    invisible: is.optional(is.flag),
    actions,
  }),
  MAX_HOTSPOTS,
);

/** A title's hot-spots and cues. */
export function hotspotsOf(title: Parameters<typeof sectionOf>[0], warn?: (message: string) => void): Hotspot[] {
  return sectionOf(title, "hotspots", hotspots, warn) ?? [];
}
