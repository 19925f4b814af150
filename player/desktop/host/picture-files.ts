// Subtitles that are files of pictures: Blu-ray's `.sup`, and a DVD's `.idx` with its `.sub`.
import { existsSync } from "node:fs";
import type { CodedCue } from "../../../engine/demux/info.ts";
import { readError } from "../../../engine/source/file-error.ts";
import { readText } from "../../../platform/files/text.ts";
import type { SubtitleSource } from "../../core/subtitles/caption.ts";
import { vobSubTracks } from "../../core/subtitles/dvd.ts";
import { supPackets } from "../../core/subtitles/pgs.ts";
import { type PictureFormat, pictureReader } from "../../core/subtitles/pictures.ts";

/** Such a file is read whole. */
export const MAX_PICTURE_FILE_BYTES = 256 * 1024 * 1024;

function opener(
  path: string,
  format: PictureFormat,
  split: (file: Uint8Array, onDamage: () => void) => CodedCue[],
): SubtitleSource["open"] {
  return async (warn) => {
    const fail = (error: unknown): Promise<never> => Promise.reject(readError(path, error));
    const { size, isFile } = await Deno.stat(path).catch(fail);
    if (!isFile) throw new Error("it is not a regular file");
    if (size > MAX_PICTURE_FILE_BYTES) throw new Error(`it is larger than ${MAX_PICTURE_FILE_BYTES / 2 ** 20} MiB`);
    const packets = split(await Deno.readFile(path).catch(fail), () => warn("its end is damaged, and is skipped"));
    if (packets.length === 0) throw new Error("there are no subtitles in it");
    return pictureReader(() => packets, format, warn);
  };
}

/** One source at least, which says why if it cannot be opened. */
export async function pictureFileSources(path: string, facts: Omit<SubtitleSource, "open">): Promise<SubtitleSource[]> {
  if (/\.sup$/i.test(path)) return [{ ...facts, open: opener(path, { codec: "hdmv_pgs_subtitle" }, supPackets) }];
  try {
    const { text: header } = await readText(path);
    const pictures = ["SUB", "sub"].map((ending) => path.slice(0, -3) + ending).reduce((a, b) => existsSync(a) ? a : b);
    const sources = vobSubTracks(header).map(({ language, packets }) => ({
      ...facts,
      ...language && { language, name: undefined },
      open: opener(pictures, { codec: "dvd_subtitle", header }, packets),
    }));
    if (sources.length === 0) throw new Error("it lists no subtitles");
    return sources;
  } catch (error) {
    return [{ ...facts, open: () => Promise.reject(error) }];
  }
}
