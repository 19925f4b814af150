import { defaultStream, type StreamInfo, USUAL_FRAME_RATE } from "../engine/demux/info.ts";
import { openPacketSource } from "../engine/demux/open.ts";
import { type Track, transcode } from "../engine/encode/transcode.ts";
import { frames } from "../engine/extract/frames.ts";
import { probe } from "../engine/extract/probe.ts";
import { samples } from "../engine/extract/samples.ts";
import { browserProblems, playedStreams, streamProblem } from "./browser-media.ts";
import type { SettledTitle } from "./check-plan.ts";
import { mp4Name, prepareMedia, type TitleMedia, type Workshop } from "./title-media.ts";

/** x264's constant quality. At this value the loss is hard to see. */
const QUALITY = 21;
const MOST_PIXELS = 3840 * 2160;
const BIT_RATE_PER_CHANNEL = 80_000;
/** Containers that say when each frame is shown. Copied from others, frames might show in the order of decoding. */
const TIMED_CONTAINERS = new Set(["mov", "matroska", "mpegts", "flv"]);

function encoded(path: string, stream: StreamInfo, signal: AbortSignal): Track {
  const options = { stream: stream.index, signal };
  if (stream.type === "video") {
    const frameRate = stream.frameRate ?? USUAL_FRAME_RATE;
    return { frames: frames(path, options), frameRate, mostPixels: MOST_PIXELS, rate: { quality: QUALITY } };
  }
  const channels = stream.channels === 1 || stream.channels === 6 ? stream.channels : 2;
  const format = { channels, sampleRate: stream.sampleRate === 44_100 ? 44_100 : 48_000 };
  return { samples: samples(path, { ...options, ...format }), format, bitRate: channels * BIT_RATE_PER_CHANNEL };
}

/** Gives a title media that browsers play: as it is, or as MP4 with only the streams encoded that need it. */
export async function convertForWeb(
  title: SettledTitle,
  media: TitleMedia,
  workshop: Workshop,
  onShare: (share: number) => void,
): Promise<TitleMedia> {
  if (media.origin === "encoded") return media;
  const { work, work: { signal } } = workshop;
  // Looking through a title does not find all that `probe` does, such as the format of its pixels.
  const packed = await probe(media.path, { signal });
  const problems = browserProblems(packed);
  if (problems.length === 0) return media;
  const { chapters, ...info } = media.path === title.file ? packed : await probe(title.file, { signal });
  const isCopied = (stream: StreamInfo): boolean =>
    !streamProblem(stream) && (stream.type === "audio" || TIMED_CONTAINERS.has(info.container));
  const streams = playedStreams(info);
  const path = workshop.scratchPath();
  await using sources = new AsyncDisposableStack();
  const tracks: Track[] = [];
  for (const stream of streams) {
    const labels = { ...stream, default: stream === defaultStream(info.streams, stream.type) };
    const packets = isCopied(stream) && await openPacketSource(title.file, { direct: true, thorough: true }, work);
    if (packets) sources.defer(() => packets.close());
    tracks.push({ ...packets ? { packets, stream } : encoded(title.file, stream, signal), labels });
  }
  const onSeconds = (seconds: number): void => onShare(Math.min(1, Math.max(0, seconds / media.durationSeconds)));
  await transcode(path, tracks, { chapters, signal, onSeconds });

  const done = streams.map((stream) =>
    isCopied(stream)
      ? `copied its ${stream.type}`
      : stream.type === "video"
      ? "made its video H.264"
      : "made its audio AAC"
  );
  workshop.notice(
    `Converted ${media.fileName} for browsers, as ${problems.join(" and ")}: ${[...new Set(done)].join(", ")}.`,
  );
  const converted = await prepareMedia({ ...title, path, fileName: mp4Name(media) }, workshop);
  return { ...converted, origin: streams.every(isCopied) ? "remuxed" : "encoded" };
}
