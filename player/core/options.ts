import type { StartOptions } from "../../protocol/sections/startup.ts";
import type { Settings } from "./ports/playback.ts";

/** How far the viewer can change the size of subtitles, as a factor, and their delay. */
export const SUBTITLE_LIMITS = { leastSize: 0.5, mostSize: 3, mostDelaySeconds: 3600 } as const;

/** The options that a player has on every platform. */
export interface CoreOptions extends StartOptions {
  /** How the first title starts. Aborting `signal` quits. */
  readonly playback?: Partial<Settings> & { readonly startSeconds?: number; readonly signal?: AbortSignal };
  /** Codes known at the start, for a licence server. Unlock offline reels beforehand, with `Reel.unlock`. */
  readonly codes?: readonly string[];
  /** A subtitle file for the first title played. */
  readonly subtitleFile?: string;
  /** How many times larger than usual subtitles are, from 0.5 to 3. */
  readonly subtitleSize?: number;
  /** How much later than their times subtitles show; below 0, earlier. */
  readonly subtitleDelaySeconds?: number;
  /** With no display, how long to wait for a licence server that cannot be reached. The default is 30. */
  readonly serverWaitSeconds?: number;
  /** The language of the screens, as a tag such as `de` or `pt-BR`. The default is the system's. */
  readonly language?: string;
  /** The language of the sound to start with. */
  readonly audioLanguage?: string;
  /** Offer to go on from where a viewer who chose to be remembered stopped. The default is true. */
  readonly resume?: boolean;
  /**
   * The viewer's consent to tell a reel's server what they watch: anonymously, not at all, or `linked` to their answers.
   * Left out, it is what they chose before, or they are asked; with no display, that is no.
   */
  readonly analytics?: "yes" | "no" | "linked";
  /** True shows a reel's questionnaire at the start, even if it was answered. False does not offer it. */
  readonly questionnaire?: boolean;
  /** The viewer's answers to it, by question id. */
  readonly answers?: Readonly<Record<string, unknown>>;
  /** Gets those answers as an e-mail (.eml) that only the publisher can read. */
  onMail?(eml: string): void;
  /** Whether a reel's web page may control the player. Left out, the viewer is asked; with no display, that is no. */
  readonly webControl?: boolean;
  /** A page to open and obey in place of the reel's own. */
  readonly controlPage?: string;
  /** How long a failure stays on the display before the player closes. The default is 8 for reels, else 0. */
  readonly errorSeconds?: number;
}
