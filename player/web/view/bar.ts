import { clockTime } from "../../../engine/util/clock-time.ts";
import { type Attributes, type Content, tag } from "../../../protocol/markup.ts";
import {
  type BarState,
  type Control,
  faceOf,
  nameText,
  placeText,
  shareOf,
  timeText,
} from "../../core/view/bar-state.ts";
import { icon, percent } from "./render.ts";

/** More marks than this would only blur the slider. */
const MOST_CHAPTER_MARKS = 100;

/** What only a page's bar shows. */
export interface PageBarState extends BarState {
  /** Undefined where the browser has no picture-in-picture. */
  readonly floating: boolean | undefined;
  /** The position under the pointer, on the slider. */
  readonly hoverSeconds: number | undefined;
  /** The address of the picture there. */
  readonly preview: string | undefined;
}

function slider(control: "seek" | "volume", state: BarState, attributes: Attributes, ...marks: Content[]): Content {
  if (!state.controls.has(control)) return undefined;
  return tag(
    "div",
    { class: `slider ${control}`, style: `--share: ${percent(shareOf(control, state))}` },
    tag("div", { class: "track" }, ...marks),
    tag("input", { type: "range", "data-control": control, min: 0, step: "any", ...attributes }),
  );
}

function seekSlider(state: PageBarState): Content {
  const { words, seconds, duration, freeSeconds, chapters, hoverSeconds, preview } = state;
  const at = (place: number): string => `--at: ${percent(Math.min(1, place / duration))}`;
  const starts = chapters.length > MOST_CHAPTER_MARKS ? [] : chapters.filter(({ startSeconds }) => startSeconds > 0);
  // A screen reader would read out each change.
  const told = `${placeText(state, state.paused ? seconds : seconds - seconds % 10)} / ${clockTime(duration)}`;
  return slider(
    "seek",
    state,
    { max: duration, value: seconds, "aria-label": words.position, "aria-valuetext": told },
    freeSeconds !== undefined && tag("span", { class: "free", style: at(freeSeconds) }),
    tag("span", { class: "reached" }),
    tag("span", {}, ...starts.map(({ startSeconds }) => tag("span", { class: "chapter", style: at(startSeconds) }))),
    freeSeconds !== undefined && tag("span", { class: "lock", style: at(freeSeconds) }, icon("lock")),
    hoverSeconds !== undefined &&
      tag(
        "span",
        { class: "tip", style: at(hoverSeconds), dir: "auto" },
        preview && tag("img", { class: "preview", src: preview, alt: "" }),
        placeText(state, hoverSeconds),
      ),
  );
}

/** The bar's content. Each control has its name in `data-control`. */
export function barMarkup(state: PageBarState): Content[] {
  const { words, rate, floating, volume, muted } = state;
  const button = (control: Control): Content => {
    const { label, hint, icon: face } = faceOf(control, state);
    const lit = control === "tracks" && state.subtitled;
    const attributes = { "data-control": control, "aria-label": label, title: hint, class: lit && "lit" };
    return state.controls.has(control) && tag("button", attributes, icon(face));
  };
  const named = (label: string): Attributes => ({ "aria-label": label, title: label });
  const loudness = {
    max: 1,
    value: muted ? 0 : volume,
    "aria-label": words.volume,
    "aria-valuetext": faceOf("volume", state).label,
  };
  return [
    tag("div", { class: "transport" }, button("play"), button("previous"), button("next")),
    seekSlider(state),
    tag("span", { class: "time" }, timeText({ ...state, rate: 1 })),
    tag("span", { class: "name" }, tag("bdi", {}, nameText(state))),
    tag(
      "div",
      { class: "tools" },
      button("mute"),
      slider("volume", state, loudness, tag("span", { class: "reached" })),
      tag("button", { "data-control": "speed", dir: "ltr", ...named(words.speedAt({ rate })) }, `${rate}×`),
      button("tracks"),
      button("titles"),
      floating !== undefined &&
        tag(
          "button",
          { "data-control": "float", "aria-pressed": String(floating), ...named(words.pictureInPicture) },
          icon("float"),
        ),
      button("fullscreen"),
    ),
  ];
}
