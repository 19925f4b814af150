import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

/** What the player's screens say unless the publisher says otherwise. `{title}` and `{time}` are filled in. */
export const WORDING = {
  splash: "",
  titles: "Choose a title",
  rememberPlace: "Remember where I stop, on this computer",
  data: "Your data",
  back: "Back",
  close: "Close",
  unlockHeading: "Keep watching",
  unlockText: "That was the free part of “{title}”. Enter your code to go on from here.",
  lockedText: "Enter your code to watch “{title}”.",
  code: "Your code",
  rememberCode: "Remember this code on this computer",
  unlock: "Unlock",
  unlocked: "Unlocked. Enjoy!",
  enterCode: "Enter a code",
  previewAgain: "Free part again",
  otherTitles: "Titles",
  buy: "No code yet? Scan this with your phone, or go to",
  endHeading: "Thank you for watching",
  replay: "Watch again",
  link: "There is more online",
  offline: "You seem to be offline. There is more here",
  resumeHeading: "Welcome back",
  resumeText: "You stopped “{title}” at {time}.",
  resume: "Go on from there",
  restart: "Start over",
  tracks: "Subtitles and sound",
  subtitles: "Subtitles",
  subtitlesOff: "Off",
  sound: "Sound",
  done: "Done",
  interrupted: "Paused",
  qualityHeading: "This computer cannot keep up",
  qualityText: "Some pictures are skipped. Closing other programs, or a smaller window, may help.",
  errorHeading: "This video cannot be played",
  damaged: "This copy is damaged. Copy or download it again, or ask whoever gave it to you for a new one.",
} as const;

/** A text for each thing that the player says. */
export type Wording = Record<keyof typeof WORDING, string>;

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
  readonly wording?: Partial<Wording>;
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
