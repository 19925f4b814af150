import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { Player } from "../../player/desktop/player.ts";
import { checkOwnFiles, type LogFile } from "../log-file.ts";
import type { PlayFlags } from "./flags.ts";

const UNLOGGED = new Set(["timeupdate", "loadedmetadata", "close"]);

/** Refuses a log that would replace an input, or another log. */
export function checkLogPaths(inputs: readonly string[], flags: PlayFlags): void {
  const { report, events, framemd5, audioFile, ...others } = flags;
  const read = [
    ...inputs,
    ...Object.entries(others).filter(([name]) => /file$|^(script|answers|identity|subtitles|run)$/i.test(name)).map((
      [, path],
    ) => String(path)),
  ];
  checkOwnFiles(read, [report, events, framemd5, audioFile]);
}

/** Writes a line for each frame, in the columns of `ffmpeg -f framemd5`. */
export async function frameLogger(log: LogFile): Promise<PlaybackOptions["onFrame"]> {
  const { frameMd5 } = await import("../../engine/extract/frame-hash.ts");
  log.line("#tb 0: 1/1000000\n#stream#, position, duration, fate, hash");
  const micros = (seconds: number): number => Math.round(seconds * 1e6);
  return (frame, { presented }) => {
    const times = `${micros(frame.positionSeconds)}, ${micros(frame.durationSeconds)}`;
    log.line(`0, ${times}, ${presented ? "shown" : "dropped"}, ${frameMd5(frame)}`);
  };
}

/** Writes a player's events, but for the steady `timeupdate` and the `loadedmetadata` and `close` that every run has. */
export function logEvents(log: LogFile, player: Player): Disposable {
  return player.onEvent((event) => UNLOGGED.has(event.type) || log.line(JSON.stringify(event)));
}
