// Which media plays in every current browser, on phones too: H.264 and AAC, in a container that the web player reads.
import { defaultStream, type MediaInfo, type StreamInfo } from "../engine/demux/info.ts";
import { probe } from "../engine/extract/probe.ts";
import type { ReelTitle } from "../engine/reel/reader.ts";
import type { Reel } from "../engine/reel/reel.ts";

const CONTAINERS = new Set(["mov", "matroska"]);
/** Eight bits and 4:2:0. Phones and Firefox decode no other H.264. */
const PIXEL_FORMATS = new Set(["yuv420p", "yuvj420p"]);

/** The streams that a viewer can choose in a browser: the default video, and every audio track. */
export function playedStreams({ streams }: MediaInfo): StreamInfo[] {
  const [video, audio] = [defaultStream(streams, "video"), defaultStream(streams, "audio")];
  return streams.filter((stream) =>
    stream === video || stream === audio || (stream.type === "audio" && Boolean(stream.sampleRate))
  );
}

/** Why some browsers cannot decode a video or audio stream, if that is so. */
export function streamProblem({ type, codec, pixelFormat }: StreamInfo): string | undefined {
  if (type === "audio") return codec === "aac" ? undefined : `its audio is ${codec}`;
  if (codec !== "h264") return `its video is ${codec}`;
  return pixelFormat === undefined || PIXEL_FORMATS.has(pixelFormat)
    ? undefined
    : `its video is h264 in ${pixelFormat}`;
}

/** Why browsers may not play some media, such as `its video is hevc`. There is no reason if all of them do. */
export function browserProblems(info: MediaInfo): string[] {
  const problems = new Set(playedStreams(info).flatMap((stream) => streamProblem(stream) ?? []));
  return [...problems, ...CONTAINERS.has(info.container) ? [] : [`its container is ${info.container}`]];
}

/** The titles of a reel that browsers may not play. Unlock its `player` titles first. */
export async function unplayableTitles(reel: Reel): Promise<{ title: ReelTitle; problems: string[] }[]> {
  const found = [];
  for (const title of reel.titles) {
    const problems = browserProblems(await probe(reel.source(title.number)));
    if (problems.length > 0) found.push({ title, problems });
  }
  return found;
}
