import { type Command, InvalidArgumentError } from "commander";
import { RATE_LIMITS } from "../../engine/playback/options.ts";
import { choiceFlag, integerFlag, timeFlag } from "../flags.ts";
import { addHeaderFlag, type HeaderFlag } from "../header-flag.ts";
import { addAudienceFlags, type AudienceFlags } from "./audience-flags.ts";
import { addCencFlags } from "./cenc-keys.ts";
import { addPictureFlags, type PictureFlags } from "./picture-flags.ts";
import { addStartFlags, type StartFlags } from "./start-flags.ts";
import { addStreamFlags, type StreamFlags } from "./stream-flags.ts";
import { addUnlockFlags, type UnlockFlags } from "./unlock.ts";

/** The flags of `play`, which carriers and executables take too. */
export interface PlayFlags extends AudienceFlags, HeaderFlag, PictureFlags, UnlockFlags, StartFlags, StreamFlags {
  renderer: "auto" | "webgpu" | "sdl2" | "terminal" | "null";
  audio: "auto" | "sdl2" | "null" | "none";
  audioFile?: string;
  clock: "real" | "virtual";
  start?: number;
  frames?: number;
  speed?: number;
  volume?: number;
  mute?: boolean;
  loop?: boolean;
  audioStream?: number;
  videoStream?: number;
  program?: number;
  audioLanguage?: string;
  key?: string[];
  keyFile?: string;
  bitexact?: boolean;
  framemd5?: string;
  script?: string;
  events?: string;
  report?: string;
  force?: boolean;
}

function numberFlag(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = Number(text.trim().replace(",", ".").replace(/[x×]$/i, "") || NaN);
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

/** Gives a command the flags of `play`. */
export function addPlayFlags(command: Command): Command {
  const renderers = ["auto", "webgpu", "sdl2", "terminal", "null"];
  const outputs = ["auto", "sdl2", "null", "none"];
  addAudienceFlags(addStartFlags(addPictureFlags(addUnlockFlags(addStreamFlags(addHeaderFlag(command))))))
    .option("--renderer <name>", renderers.join(", "), choiceFlag(...renderers), "auto")
    .option("--audio <name>", `${outputs.join(", ")}; null simulates a device`, choiceFlag(...outputs), "auto")
    .option("--audio-file <file>", "write the sound as WAV")
    .option(
      "--clock <name>",
      "real, or virtual: repeatable, and as fast as decoding",
      choiceFlag("real", "virtual"),
      "real",
    )
    .option("--start <time>", "start with the frame that shows at this time", timeFlag)
    .option("--frames <n>", "stop after this many frames", integerFlag(1))
    .option("--speed <x>", "playback rate, from 0.25 to 4", numberFlag(...RATE_LIMITS))
    .option("--volume <x>", "from 0 to 1", numberFlag(0, 1))
    .option("--mute", "start muted")
    .option("--loop", "play the title again and again")
    .option("--audio-stream <index>", "the audio stream, as probe numbers it", integerFlag(0))
    .option("--audio-language <language>", "prefer the sound in this language, such as de")
    .option("--video-stream <index>", "the video stream, as probe numbers it", integerFlag(0))
    .option("--program <number>", "the programme of a broadcast, as probe numbers it", integerFlag(0));
  return addCencFlags(command)
    .option("--bitexact", "FFmpeg's bit-exact decoding")
    .option("--framemd5 <file>", "write the MD5 of each frame shown or dropped")
    .option("--script <file>", "a JSON list of timed actions")
    .option("--events <file>", "write events as JSON Lines")
    .option("--report <file>", "write a JSON report; - is standard output")
    .option("--force", "replace an existing --audio-file or --mail-out");
}
