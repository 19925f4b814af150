import { html } from "hono/html";
import { COMPLETED_SHARE } from "../counting.ts";
import type { Html } from "../pages/page.ts";
import { card } from "./parts.ts";

const MEANINGS = {
  Runs: "Times that a viewer opened the reel and played something. A viewer who comes back makes another run.",
  Plays: "Titles that were started. A title counts once in a run, however often it is replayed.",
  Completed: `The share of plays in which ${
    COMPLETED_SHARE * 100
  }% or more of the title was watched. Skipping to the end does not count.`,
  "Time watched": "The length of all that was played, replays included, at normal speed.",
  "Average watched": "Time watched, divided by plays.",
  Retention: "For each moment of a title, the plays that saw it.",
  Replays: "Times that a play went over a part that it had already seen.",
  "Had a code": "Plays in which the paid part was open to the viewer.",
  Stalls: "Times that playback had to wait for its disc or network, seeks apart.",
  Answers: "Viewers whose answers to the questionnaire are kept.",
};

/** Defines the figures of a page. */
export function glossary(names: readonly (keyof typeof MEANINGS)[]): Html {
  const rows = names.map((name) =>
    html`
      <dt>${name}</dt>
      <dd class="quiet">${MEANINGS[name]}</dd>
    `
  );
  return card("What the figures mean", html`<dl class="glossary">${rows}</dl>`);
}
