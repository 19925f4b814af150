// The subtitles inside a title's media.
import { type CodedCue, PICTURE_CODECS, type StreamInfo, TEXT_CODECS } from "../../../engine/demux/info.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import { AssScript } from "./ass.ts";
import { type Caption, type CaptionReader, MAX_CAPTION_CHARACTERS, type SubtitleSource } from "./caption.ts";
import { LookBack } from "./look-back.ts";
import { readCue } from "./srt.ts";

/** For a subtitle that does not say how long it shows. */
const USUAL_SECONDS = 4;
/** A closed caption is loaded over some seconds, before the command that shows it. */
const CAPTION_RUN_UP_SECONDS = 15;

function factsOf(
  { index, language, title: name, default: preferred, forced }: StreamInfo,
): Omit<SubtitleSource, "open"> {
  return { origin: `stream ${index}`, name, language, preferred, forced };
}

function textSource({ cues: { texts }, access }: OpenTitle, stream: StreamInfo, earlier?: LookBack): SubtitleSource {
  const { index, codec, header = "" } = stream;
  const fonts = (): ReturnType<AssScript["fonts"]> => access?.fonts().catch(() => []) ?? Promise.resolve([]);
  const script = codec === "ass" || codec === "ssa" ? new AssScript(header, fonts) : undefined;
  const captions: Caption[] = [];
  let read = 0;
  const reader: CaptionReader = () => {
    if (read === texts.length) return captions;
    for (; read < texts.length; read++) {
      const { stream, text, settings, startSeconds, endSeconds: stated } = texts[read];
      if (stream !== index) continue;
      const endSeconds = stated > startSeconds ? stated : startSeconds + USUAL_SECONDS;
      const plain = { spans: [{ text: text.slice(0, MAX_CAPTION_CHARACTERS) }], align: 2 };
      if (script) captions.push(...script.fromPacket(text, startSeconds, endSeconds));
      else captions.push({ startSeconds, endSeconds, ...codec === "mov_text" ? plain : readCue(text, settings) });
    }
    return captions.sort((a, b) => a.startSeconds - b.startSeconds);
  };
  return { ...factsOf(stream), open: () => reader, lookBack: (seconds, onStep) => earlier?.from(seconds, onStep) };
}

function pictureSource({ cues, playback }: OpenTitle, stream: StreamInfo, earlier?: LookBack): SubtitleSource {
  const packets = (): readonly CodedCue[] => cues.coded(stream.index);
  /** A picture from before this may have been cleared by a packet that a seek has passed over. */
  let completeFromSeconds = -Infinity;
  return {
    ...factsOf(stream),
    async open(warn): Promise<CaptionReader> {
      const { pictureReader } = await import("./pictures.ts");
      const { width, height } = playback.info.streams[playback.videoStream ?? -1] ?? {};
      const read = pictureReader(packets, { ...stream, video: width && height ? { width, height } : undefined }, warn);
      return (seconds) => {
        if (seconds < completeFromSeconds) completeFromSeconds = -Infinity;
        return playback.seeking ? [] : read(seconds).filter(({ startSeconds }) => startSeconds >= completeFromSeconds);
      };
    },
    lookBack(seconds, onStep): Promise<void> | undefined {
      if (earlier) completeFromSeconds = seconds;
      return earlier?.from(seconds, onStep, (from) => {
        completeFromSeconds = from;
        return packets().some(({ startSeconds }) => startSeconds >= from && startSeconds <= seconds);
      });
    },
  };
}

/** The streams of text and of pictures. */
export function embeddedSources(loaded: OpenTitle): SubtitleSource[] {
  const earlier = loaded.access && new LookBack(loaded.access);
  return loaded.playback.info.streams.flatMap((stream) => {
    if (TEXT_CODECS.has(stream.codec)) return textSource(loaded, stream, earlier);
    return PICTURE_CODECS.has(stream.codec) ? pictureSource(loaded, stream, earlier) : [];
  });
}

/** The channels, from 1 to 4, that some triplets name. Text goes to the one that a command last named. */
function channelsOf({ bytes }: CodedCue): number[] {
  const channels: number[] = [];
  for (let at = 0; at < bytes.length; at += 3) {
    if ((bytes[at + 1] & 0x70) === 0x10) channels.push(1 + 2 * (bytes[at] & 1) + (bytes[at + 1] >> 3 & 1));
  }
  return channels;
}

/** The channels of closed captions that have been read so far. No header lists them. */
export function closedCaptionSources({ cues, playback, access }: OpenTitle): SubtitleSource[] {
  const streams = playback.info.streams.filter(({ type, codec }) => type === "video" || codec === "eia_608");
  return streams.flatMap((stream) => {
    const packets = (): readonly CodedCue[] => cues.coded(stream.index);
    return [...new Set(packets().flatMap(channelsOf))].sort().map((channel): SubtitleSource => {
      const earlier = access && new LookBack(access);
      return {
        origin: `CC${channel}`,
        name: `CC${channel}`,
        language: channel === 1 && stream.type === "subtitle" ? stream.language : undefined,
        preferred: false,
        open: async () => (await import("./cea608.ts")).closedCaptionReader(packets, channel),
        lookBack: (seconds, onStep) =>
          earlier?.from(seconds, onStep, (from) => from < seconds - CAPTION_RUN_UP_SECONDS),
      };
    });
  });
}
