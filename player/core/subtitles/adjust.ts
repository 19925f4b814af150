// The viewer's own size and delay for subtitles.
import type { PlayerApi } from "../api.ts";
import type { Tracks } from "./tracks.ts";

/** The sizes that keys step through, as factors. */
const SUBTITLE_SIZES = [0.5, 0.75, 1, 1.25, 1.5, 2, 3];
const DELAY_STEP_SECONDS = 0.1;

interface Target {
  readonly player: Pick<PlayerApi, "say" | "words">;
  readonly tracks: Pick<Tracks, "size" | "delaySeconds">;
}

/** Makes the subtitles a step smaller or larger, and says so. */
export function turnSubtitleSize({ player, tracks }: Target, direction: 1 | -1): void {
  const sizes = direction > 0 ? SUBTITLE_SIZES : SUBTITLE_SIZES.toReversed();
  tracks.size = sizes.find((size) => (size - tracks.size) * direction > 0) ?? tracks.size;
  player.say(player.words.subtitleSizeIs({ percent: Math.round(tracks.size * 100) }));
}

/** Makes the subtitles come a step earlier or later, and says so. */
export function turnSubtitleDelay({ player, tracks }: Target, direction: 1 | -1): void {
  tracks.delaySeconds += direction * DELAY_STEP_SECONDS;
  player.say(player.words.subtitleDelayIs({ seconds: tracks.delaySeconds.toFixed(1) }));
}
