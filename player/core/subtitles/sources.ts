import { basename, dirname, extname, join } from "node:path";
import type { StreamInfo } from "../../../engine/demux/info.ts";
import { languageIn, SUBTITLES } from "../../../platform/files/subtitle-name.ts";
import { decodeText, readText } from "../../../platform/files/text.ts";
import type { Loaded } from "../playlist-loader.ts";
import { AssScript } from "./ass.ts";
import { type Caption, MAX_CAPTION_CHARACTERS } from "./caption.ts";
import { parseSrt, readMarkup } from "./srt.ts";

const TEXT_CODECS = new Set(["subrip", "ass", "ssa", "mov_text", "webvtt", "text"]);
/** For a subtitle inside the media that does not say how long it shows. */
const USUAL_SECONDS = 4;

/** Subtitles that a title has. */
export interface SubtitleSource {
  /** What a warning calls it. */
  readonly origin: string;
  readonly name?: string;
  readonly language?: string;
  /** Whether it shows unless the viewer asks for something else. */
  readonly preferred: boolean;
  /** Reads it, and gives a function for its subtitles so far. Throws when nothing in it can be used. */
  open(warn: (problem: string) => void): Promise<() => readonly Caption[]> | (() => readonly Caption[]);
}

/** Reads a file of any of the three formats, whatever its name says. */
export function parseSubtitles(text: string): { captions: Caption[]; faults: number } {
  return /^[ \t]*(\[Script Info\]|\[Events\])/im.test(text) ? new AssScript(text) : parseSrt(text);
}

function fromText(read: () => Promise<{ text: string }>): SubtitleSource["open"] {
  return async (warn) => {
    const { captions, faults } = parseSubtitles((await read()).text);
    if (captions.length === 0) throw new Error("there are no SRT, VTT or ASS subtitles in it");
    if (faults > 0) warn(`the times of ${faults} of its subtitles cannot be read, and those are skipped`);
    return () => captions;
  };
}

/** A subtitle file. */
export function fileSource(path: string, language: string | undefined = languageIn(path)): SubtitleSource {
  const name = language ? undefined : basename(path);
  return { origin: path, name, language, preferred: true, open: fromText(() => readText(path)) };
}

/** The files beside a video that have its name, with or without something more before the extension. */
async function besideFile(path: string): Promise<SubtitleSource[]> {
  const plain = (name: string): string => name.normalize().toLowerCase();
  const stem = plain(basename(path, extname(path)));
  const entries = await Array.fromAsync(Deno.readDir(dirname(path))).catch(() => []);
  return entries.map(({ name }) => name).filter((name) => SUBTITLES.test(name) && plain(name).startsWith(`${stem}.`))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .map((name) => fileSource(join(dirname(path), name), languageIn(plain(name).slice(stem.length)) ?? ""));
}

function embedded({ cues }: Loaded, stream: StreamInfo): SubtitleSource {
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
export async function subtitleSources(loaded: Loaded): Promise<SubtitleSource[]> {
  const { entry: { input, reel, title }, playback } = loaded;
  const inReel = title?.subtitles.map(({ attachment, ...facts }): SubtitleSource => ({
    ...facts,
    origin: basename(attachment),
    preferred: true,
    open: fromText(async () => decodeText(await reel!.attachment(attachment))),
  }));
  const isFile = typeof input === "string" && !input.includes("://");
  const streams = playback.info.streams.filter(({ type, codec }) => type === "subtitle" && TEXT_CODECS.has(codec));
  return [...inReel ?? (isFile ? await besideFile(input) : []), ...streams.map((stream) => embedded(loaded, stream))];
}
