import type { AudioOutput } from "../../engine/output/audio-output.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { Display } from "../../renderers/display.ts";
import type { CoreOptions } from "../core/options.ts";

/** How to run a player. Everything is optional, and start-up options that are left out are the first reel's. */
export interface PlayerOptions extends CoreOptions {
  /** Where the viewer is. It stays the caller's. Without one, nothing waits for a person. */
  readonly display?: Display;
  /** Nobody can act on the display, as on a terminal with no keyboard: it shows subtitles, and waits for no one. */
  readonly unattended?: boolean;
  /**
   * For every title. The outputs stay the caller's. `startSeconds` applies to the first title played, `maxFrames` to
   * all of them together, and aborting `signal` quits.
   */
  readonly playback?: PlaybackOptions;
  /** Opens a further output, for a hot-spot's sound. Without it, such sounds are left out. */
  readonly openAudio?: () => Promise<AudioOutput | undefined>;
  /** Where the programs and pages that reels name are. The default is the working folder. */
  readonly carrierFolder?: string;
  /** Where the viewer's choices are kept. The default is `BIOSCOPE_STATE`, or the platform's usual place. */
  readonly stateFolder?: string;
}
