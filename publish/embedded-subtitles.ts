// A page cannot read subtitle streams inside a title's media, so for the web they are attached as files too.
import { type Cue, defaultStream, type StreamInfo } from "../engine/demux/info.ts";
import { openPacketSource } from "../engine/demux/open.ts";
import { releasePacket } from "../engine/demux/packet.ts";
import { stemOf } from "./check-plan.ts";
import type { SubtitlePlan } from "./plan.ts";
import type { Workshop } from "./title-media.ts";

/** As `01:02:03.456`. */
function stamp(seconds: number): string {
  const ms = Math.max(0, Math.round(seconds * 1000));
  return String(Math.floor(ms / 3_600_000)).padStart(2, "0") + new Date(ms).toISOString().slice(13, 23);
}

function assFile(header: string, cues: readonly Cue[]): string {
  const time = (seconds: number): string => stamp(seconds).slice(0, -1).replace(/^0/, "");
  const lines = cues.map(({ startSeconds, endSeconds, text }) => {
    const [, layer, ...rest] = text.split(",");
    return `Dialogue: ${layer},${time(startSeconds)},${time(endSeconds)},${rest.join(",")}\n`;
  });
  const format = "Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text";
  return `${header.split(/^\[Events\]/im)[0].replaceAll("\0", "").trimEnd()}\n\n[Events]\nFormat: ${format}\n${
    lines.join("")
  }`;
}

/** The extension and the text of a stream's file. */
function fileOf({ codec, header }: StreamInfo, cues: readonly Cue[]): [string, string] {
  if (header !== undefined) return ["ass", assFile(header, cues)];
  const isVtt = codec === "webvtt";
  const blocks = cues.map(({ startSeconds, endSeconds, text }, index) => {
    const times = `${stamp(startSeconds)} --> ${stamp(endSeconds)}`;
    return `${index + 1}\n${isVtt ? times : times.replaceAll(".", ",")}\n${text.trim().replace(/(\r?\n)+/g, "\n")}\n\n`;
  });
  return isVtt ? ["vtt", `WEBVTT\n\n${blocks.join("")}`] : ["srt", blocks.join("")];
}

/** The text subtitle streams of a file, as files to attach. */
export async function embeddedSubtitles(path: string, { work, notice }: Workshop): Promise<SubtitlePlan[]> {
  const source = await openPacketSource(path, { direct: true, thorough: true }, work);
  const { streams } = source.info;
  const cues: Cue[] = [];
  try {
    // Reading a stream beside them lets the demuxer hand over control now and then.
    const lead = defaultStream(streams, "audio") ?? defaultStream(streams, "video")!;
    source.select({ [lead.type]: lead, onCue: (cue) => cues.push(cue) });
    for (let packet; (packet = await source.read()); work.signal.throwIfAborted()) releasePacket(packet);
  } finally {
    await source.close();
  }
  const byStream = Map.groupBy(cues, ({ stream }) => stream);
  return streams.filter(({ type }) => type === "subtitle").flatMap((stream) => {
    const what = `subtitle stream ${stream.index} (${stream.language ?? stream.codec}) of ${path}`;
    if (!byStream.has(stream.index)) return notice(`Browsers will not show ${what}: it holds no text.`), [];
    const [extension, text] = fileOf(stream, byStream.get(stream.index)!);
    notice(`Attached ${what} as a file, for browsers.`);
    const file = { name: `${stemOf(path)}.${stream.index}.${extension}`, bytes: new TextEncoder().encode(text) };
    return { file, language: stream.language, name: stream.title };
  });
}
