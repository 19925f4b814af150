import type { SubtitleReader } from "../../engine/extract/subtitle-reader.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import { type Clock, HeldWork } from "../../engine/sync/clock.ts";
import type { PlaylistEntry } from "../core/playlist.ts";
import type { SubtitleAccess } from "../core/embedded-cues.ts";
import type { Playable } from "../core/ports/playback.ts";

const WITH_SUBTITLES = new Set(["matroska", "mov", "mpeg", "mpegts"]);
/** A byte from the network counts as so many from a disc. */
const NETWORK_COST = 8;

/** Opens a title a second time, when that is first needed. */
export function accessTo(
  entry: PlaylistEntry,
  { info, seekable }: Pick<Playable, "info" | "seekable">,
  options: PlaybackOptions & { signal: AbortSignal },
  clock: Clock,
): SubtitleAccess | undefined {
  const input = entry.reel ? undefined : entry.input;
  // A caller's own `Source` or stream serves only one reader.
  const opensTwice = !input || typeof input === "string" || input instanceof URL || input instanceof Uint8Array;
  if (!opensTwice || !seekable || !WITH_SUBTITLES.has(info.container)) return undefined;
  const { signal, onCue = () => {} } = options;
  const cost = !(input instanceof Uint8Array) && /^https?:/i.test(String(input)) ? NETWORK_COST : 1;
  const work = new HeldWork(clock, signal);
  let reader: SubtitleReader | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(step: (reader: SubtitleReader) => T | Promise<T>): Promise<T> => {
    const before = queue;
    const result = work.run(async () => {
      await before;
      signal.throwIfAborted();
      const { SubtitleReader } = await import("../../engine/extract/subtitle-reader.ts");
      return step(reader ??= await SubtitleReader.open(entry.input, options, work, clock.virtual));
    });
    queue = result.catch(() => {});
    return result;
  };
  return {
    fonts: () => inTurn((reader) => reader.fonts()),
    read: (fromSeconds, toSeconds) => inTurn(async (reader) => cost * await reader.read(fromSeconds, toSeconds, onCue)),
    close: () => queue.then(() => reader?.close()),
  };
}
