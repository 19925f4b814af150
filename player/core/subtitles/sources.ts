import type { StreamInfo } from "../../../engine/demux/info.ts";
import { fileName } from "../file-name.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import type { Host } from "../ports/host.ts";
import { AssScript } from "./ass.ts";
import { type Caption, MAX_CAPTION_CHARACTERS, type SubtitleSource } from "./caption.ts";
import { parseSrt, readMarkup } from "./srt.ts";

const TEXT_CODECS = new Set(["subrip", "ass", "ssa", "mov_text", "webvtt", "text"]);
/** For a subtitle inside the media that does not say how long it shows. */
const USUAL_SECONDS = 4;

/** Reads a file of any of the three formats, whatever its name says. */
export function parseSubtitles(text: string): { captions: Caption[]; faults: number } {
  return /^[ \t]*(\[Script Info\]|\[Events\])/im.test(text) ? new AssScript(text) : parseSrt(text);
}

/** How to open subtitles that are the text of a file. */
export function fromText(read: () => Promise<string>): SubtitleSource["open"] {
  return async (warn) => {
    const { captions, faults } = parseSubtitles(await read());
    if (captions.length === 0) throw new Error("there are no SRT, VTT or ASS subtitles in it");
    if (faults > 0) warn(`the times of ${faults} of its subtitles cannot be read, and those are skipped`);
    return () => captions;
  };
}

function embedded({ cues }: OpenTitle, stream: StreamInfo): SubtitleSource {
  const { index, codec, header = "", language, title: name } = stream;
  const open = (): () => readonly Caption[] => {
    const script = codec === "ass" || codec === "ssa" ? new AssScript(header) : undefined;
    const captions: Caption[] = [];
    let read = 0;
    return () => {
      for (; read < cues.length; read++) {
        const { stream, text, startSeconds, endSeconds: stated } = cues[read];
        if (stream !== index) continue;
        const endSeconds = stated > startSeconds ? stated : startSeconds + USUAL_SECONDS;
        const plain = { spans: [{ text: text.slice(0, MAX_CAPTION_CHARACTERS) }], align: 2 };
        if (script) captions.push(...script.fromPacket(text, startSeconds, endSeconds));
        else captions.push({ startSeconds, endSeconds, ...codec === "mov_text" ? plain : readMarkup(text) });
      }
      return captions;
    };
  };
  return { origin: `stream ${index}`, name, language, preferred: stream.default, open };
}

/** A title's subtitles: in its reel, beside its file, and inside its media. */
export async function subtitleSources(
  loaded: OpenTitle,
  host: Pick<Host, "decodeText" | "files">,
): Promise<SubtitleSource[]> {
  const { entry: { input, reel, title }, playback } = loaded;
  const inReel = title?.subtitles.map(({ attachment, ...facts }): SubtitleSource => ({
    ...facts,
    origin: fileName(attachment),
    preferred: true,
    open: fromText(async () => host.decodeText(await reel!.attachment(attachment))),
  }));
  const isFile = typeof input === "string" && !input.includes("://");
  const streams = playback.info.streams.filter(({ type, codec }) => type === "subtitle" && TEXT_CODECS.has(codec));
  return [
    ...inReel ?? (isFile ? await host.files?.subtitlesBeside(input) : undefined) ?? [],
    ...streams.map((stream) => embedded(loaded, stream)),
  ];
}
