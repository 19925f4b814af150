import { fileName } from "../file-name.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import type { Host } from "../ports/host.ts";
import { AssScript } from "./ass.ts";
import type { Caption, SubtitleSource } from "./caption.ts";
import { embeddedSources } from "./embedded.ts";
import { parseSrt } from "./srt.ts";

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

/** A title's subtitles: in its reel, beside its file, and inside its media. */
export async function subtitleSources(
  loaded: OpenTitle,
  host: Pick<Host, "decodeText" | "files">,
): Promise<SubtitleSource[]> {
  const { entry: { input, reel, title } } = loaded;
  const inReel = title?.subtitles.map(({ attachment, ...facts }): SubtitleSource => ({
    ...facts,
    origin: fileName(attachment),
    preferred: true,
    open: fromText(async () => host.decodeText(await reel!.attachment(attachment))),
  }));
  const isFile = typeof input === "string" && !input.includes("://");
  return [
    ...inReel ?? (isFile ? await host.files?.subtitlesBeside(input) : undefined) ?? [],
    ...embeddedSources(loaded),
  ];
}
