import { type Command, InvalidArgumentError } from "commander";
import { KEYMAPS, MAX_WINDOW_SIDE, type StartOptions } from "../../protocol/sections/startup.ts";
import { SAFE_ADDRESS, safeAddress } from "../../protocol/address.ts";
import { parsePixelSize } from "../../platform/files/pixel-size.ts";
import { PICTURE_SUBTITLES, SUBTITLES } from "../../platform/files/subtitle-name.ts";
import { choiceFlag, integerFlag, timeFlag } from "../flags.ts";
import { SUBTITLE_LIMITS } from "../../player/core/options.ts";
import { respell } from "./autorun.ts";

/** The flags of `play` that a publisher can give defaults for. */
export interface StartFlags extends Omit<StartOptions, "url" | "run"> {
  language?: string;
  subtitleSize?: number;
  subtitleDelay?: number;
  fullscreen?: boolean;
  url?: string;
  urlMessage?: string;
  urlOffline?: string;
  run?: string;
}

function sizeFlag(text: string): StartOptions["size"] {
  const size = parsePixelSize(text, MAX_WINDOW_SIDE);
  if (size) return size;
  throw new InvalidArgumentError(`Give a size such as 1280x720, at most ${MAX_WINDOW_SIDE} on a side.`);
}

function addressFlag(text: string): string {
  const address = safeAddress(text);
  if (address) return address;
  throw new InvalidArgumentError(`Give ${SAFE_ADDRESS}.`);
}

function languageFlag(text: string): string {
  if (/^[a-z]{2,3}([-_][a-z\d]{1,8})*([.@][\w@-]+)?$/i.test(text.trim())) return text.trim();
  throw new InvalidArgumentError("Give a language's tag, such as de or pt-BR.");
}

function subtitleSizeFlag(text: string): number {
  const { leastSize, mostSize } = SUBTITLE_LIMITS;
  const size = Number(text.replace(",", ".").replace("%", "")) / (text.includes("%") ? 100 : 1);
  if (size >= leastSize && size <= mostSize) return size;
  throw new InvalidArgumentError(`Give a factor from ${leastSize} to ${mostSize}, such as 1.5 or 150%.`);
}

function subtitleDelayFlag(text: string): number {
  const seconds = timeFlag(text.replace(/^\s*[+-]/, ""));
  if (seconds <= SUBTITLE_LIMITS.mostDelaySeconds) return /^\s*-/.test(text) ? -seconds : seconds;
  throw new InvalidArgumentError(`Give at most ${SUBTITLE_LIMITS.mostDelaySeconds} seconds either way.`);
}

/** Gives a command the start-up flags, in their disc-autorun spellings too. */
export function addStartFlags(command: Command): Command {
  // So that the command gets all of its arguments, in their order.
  command.parent?.enablePositionalOptions();
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    const takesValue = (flag: string): boolean =>
      command.options.some(({ long, required }) => required && long === flag);
    return parseOptions(respell(args, takesValue));
  };
  return command
    .option("--track <n>", "the title to start with, from 1", integerFlag(1))
    .option("--single-track", "play that title only")
    .option("--subtitles <which>", "a language, a number from 1, a subtitle file, cc1 to cc4, or off")
    .option("--subtitle-size <factor>", "how large subtitles are, from 0.5 to 3, or 50% to 300%", subtitleSizeFlag)
    .option("--subtitle-delay <time>", "show subtitles this much later; with a minus sign, earlier", subtitleDelayFlag)
    .option("--language <tag>", "the player's language, such as de; by default the system's", languageFlag)
    .option("--keymap <name>", "standard, or classic: Left and Right change title", choiceFlag(...KEYMAPS))
    .option("--window", "play in a window")
    .option("--fullscreen", "cover the screen")
    .option("--size <WxH>", "the window's size", sizeFlag)
    .option("--quality", "say so when this machine cannot play at full quality")
    .option("--splash", "show the splash, as reels do")
    .option("--no-splash", "show no splash")
    .option("--end", "show the end screen, as reels do")
    .option("--no-end", "close at the end, with no end screen")
    .option("--url <address>", "a link for the end screen", addressFlag)
    .option("--url-message <text>", "what is said above the link")
    .option("--url-offline <page>", "a page for viewers who are offline")
    .option("--run <program>", "start a program when the last title has ended");
}

/** The options that the flags give, over some defaults. */
export function startOptions(flags: StartFlags, defaults: StartOptions): StartOptions {
  const { quality, splash, end, singleTrack, size, track, keymap, url, urlMessage, urlOffline, run } = flags;
  const isFile = [SUBTITLES, PICTURE_SUBTITLES].some((ending) => ending.test(flags.subtitles ?? ""));
  const subtitles = isFile ? undefined : flags.subtitles;
  const defined = <T extends object>(values: T): T =>
    Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
  const link = defined({ online: url, message: urlMessage, offline: urlOffline ? { path: urlOffline } : undefined });
  return {
    ...defaults,
    ...defined({
      quality,
      splash,
      end,
      singleTrack,
      size,
      track,
      subtitles,
      keymap,
      run: run ? { path: run } : undefined,
    }),
    ...Object.keys(link).length > 0 && { url: { ...defaults.url, ...link } },
    window: flags.window || (!flags.fullscreen && (size !== undefined || (defaults.window ?? true))),
  };
}
