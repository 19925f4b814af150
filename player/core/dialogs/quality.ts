import type { RenditionInfo } from "../../../engine/adaptive/abr/rule.ts";
import { round } from "../../../engine/util/numbers.ts";
import { button, formScreen, heading, radio, valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import type { Form } from "./form.ts";

type QualityTarget = Pick<PlayerApi, "words" | "playback">;

function rateOf({ bandwidth }: RenditionInfo, words: QualityTarget["words"]): string {
  return bandwidth < 1e6
    ? words.kilobits({ count: Math.round(bandwidth / 1e3) })
    : words.megabits({ rate: round(bandwidth / 1e6, 1) });
}

/** An upright picture is known by its width. */
function linesOf({ width, height }: RenditionInfo): string | undefined {
  return width && height ? `${Math.min(width, height)}p` : undefined;
}

/** The choice of a stream's rendition, best first. */
export function qualityForm({ words, playback }: QualityTarget): Form {
  const renditions = playback?.info.renditions ?? [];
  const { renditionChoice: choice = "auto", rendition: showing } = playback ?? {};
  const chosen = String(choice === "highest" ? renditions.length : choice === "lowest" ? 1 : choice);
  const now = chosen === "auto" && showing && (linesOf(showing) ?? rateOf(showing, words));
  const screen = formScreen("quality", [
    heading(words.quality),
    radio("rendition", "auto", now ? words.qualityAutoNow({ name: now }) : words.qualityAuto, chosen === "auto"),
    ...renditions.map((rendition, index) => {
      const label = [linesOf(rendition), rateOf(rendition, words)].filter(Boolean).join(" · ");
      return radio("rendition", String(index + 1), label, chosen === String(index + 1));
    }).reverse(),
    button("done", words.done),
  ]);
  screen.cursor = screen.field(`rendition=${chosen}`);
  const submit: Form["submit"] = () => {
    const { rendition } = valuesOf(screen);
    // The menu closes at once, however long the new rendition takes to arrive. A failure is the playback's to tell.
    if (rendition !== chosen) playback?.selectRendition?.(Number(rendition) || "auto").catch(() => {});
    return Promise.resolve(undefined);
  };
  return { screen, submit };
}
