import type { Manifest } from "../../engine/adaptive/manifest/presentation.ts";
import { openPresentation } from "../../engine/adaptive/open.ts";
import { StreamKeys } from "../../engine/adaptive/stream-keys.ts";
import type { StreamOptions } from "../../engine/adaptive/streaming.ts";
import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { manifestKindOf, manifestText } from "../../engine/demux/manifest-kind.ts";
import { BioscopeError } from "../../engine/errors.ts";
import { openInput } from "../../engine/reel/open-title.ts";
import { type HttpOptions, type Input, readFully } from "../../engine/source/source.ts";
import { realWork } from "../../engine/sync/real-clock.ts";
import { round } from "../../engine/util/numbers.ts";
import { measure } from "./measure.ts";
import { Measured } from "./measured.ts";
import type { StreamCheck } from "./result.ts";
import { checkBitRate, checkCodecs, checkSize } from "./statements.ts";
import { checkAlignment, checkContinuity, checkDurations, checkSoundBeside, checkSoundRate } from "./timing.ts";

/** Each rendition is decoded on one thread, so this many are checked at once, if there are cores for them. */
const MOST_AT_ONCE = 4;
const HEAD_BYTES = 64 * 1024;

/** How to reach a stream. */
export interface CheckStreamOptions extends HttpOptions, Pick<StreamOptions, "allowNetwork"> {
  /** Gives the keys that the manifest does not lead to. */
  keys?: KeyProvider;
  /** Aborting it makes the check reject. */
  signal?: AbortSignal;
  /** Told the name of each rendition as its turn comes. */
  onRendition?(name: string): void;
}

function renditionsOf({ periods }: Manifest): Measured[] {
  return periods.flatMap((period, index) =>
    period.tracks.flatMap((track) =>
      track.renditions.flatMap((one) => [one, ...one.backups ?? []]).filter(({ muxed }) => !muxed).map((rendition) =>
        new Measured(`${periods.length > 1 ? `period ${index + 1}, ` : ""}${rendition.id}`, period, track, rendition)
      )
    )
  );
}

/** Holds the measured renditions of a period against the manifest, and against each other. */
function judge(all: readonly Measured[], { kind, live }: Manifest): void {
  const media = all.filter(({ track }) => track.kind !== "text");
  const pictures = media.filter(({ segments }) => segments.some(({ video }) => video));
  for (const measured of media) {
    const { audioGroup } = measured.rendition;
    const hasPicture = pictures.includes(measured);
    const sounds = media.filter((one) => one.track.kind === "audio" && one.track !== measured.track);
    checkContinuity(measured);
    checkDurations(measured, kind);
    checkSize(measured);
    checkCodecs(measured);
    checkBitRate(measured, audioGroup ? sounds.filter(({ rendition }) => rendition.audioGroup === audioGroup) : []);
    if (pictures.length > 0) checkSoundRate(measured);
    // The renditions of a live stream are read at different moments.
    if (pictures.length > 0 && !live) checkSoundBeside(measured, hasPicture ? measured : pictures[0]);
  }
  for (const ladder of Map.groupBy(pictures, ({ track }) => track).values()) checkAlignment(ladder);
}

/**
 * Fetches, decrypts and decodes every rendition of an HLS or DASH stream, and tells what would hurt a viewer. Of a live
 * stream it checks the last minute. It rejects only when the manifest itself cannot be read.
 *
 * @example
 * ```ts
 * import { checkStream } from "bioscope/conformance";
 *
 * await Deno.writeTextFile("main.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\nmovie.mp4\n#EXT-X-ENDLIST\n");
 * const { passed, renditions } = await checkStream("main.m3u8");
 * console.log(passed, renditions[0].findings[0].check); // false "duration"
 * ```
 */
export async function checkStream(input: Input, options: CheckStreamOptions = {}): Promise<StreamCheck> {
  await using stack = new AsyncDisposableStack();
  const work = realWork(options.signal);
  const { source, reel } = await openInput(input, work, options);
  stack.defer(() => source.close?.());
  if (reel || "asTitle" in source || !manifestKindOf(manifestText(await readFully(source, 0, HEAD_BYTES, work)))) {
    const message = `${source.name ?? "The input"} is neither an HLS playlist nor a DASH manifest.`;
    throw new BioscopeError("input", "not-manifest", message);
  }
  const presentation = stack.adopt(await openPresentation(source, options, work), (opened) => opened.close());
  const { name, manifest, fetcher } = presentation;
  const context = { presentation, work, keys: new StreamKeys(name, options.keys, fetcher), stamps: new Map() };
  const all = renditionsOf(manifest);
  const waiting = all.values();
  const workers = Array.from({ length: Math.min(navigator.hardwareConcurrency, MOST_AT_ONCE) }, async () => {
    for (const measured of waiting) {
      options.onRendition?.(measured.name);
      await measure(measured, context);
    }
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
  for (const period of Map.groupBy(all, ({ period }) => period).values()) judge(period, manifest);
  const renditions = all.map(({ name, track: { kind }, segments, frames, audioSeconds, findings }) => ({
    name,
    kind,
    segments: segments.length,
    frames,
    audioSeconds: round(audioSeconds, 3),
    findings: findings.toSorted((a, b) => a.positionSeconds - b.positionSeconds),
  }));
  const passed = renditions.every(({ findings }) => findings.every(({ severity }) => severity !== "fault"));
  return { version: 1, manifest: name, passed, renditions };
}
