import { basename } from "node:path";
import { clockTime } from "../engine/util/clock-time.ts";
import { BioscopeError } from "../engine/errors.ts";
import { defaultStream, type MediaInfo } from "../engine/demux/info.ts";
import { mapPackets, type PacketMap } from "../engine/demux/packet-map.ts";
import type { Span } from "../engine/reel/chunk-table.ts";
import { MAX_CHUNKS, MAX_SECONDS } from "../engine/reel/limits.ts";
import { looksLikeReel, REEL_MAGIC } from "../engine/reel/magic.ts";
import type { Access } from "../engine/reel/manifest.ts";
import { FileSource } from "../engine/source/file.ts";
import { readError } from "../engine/source/file-error.ts";
import type { Work } from "../engine/sync/clock.ts";
import { cutIntoChunks, neededTimes } from "./periods.ts";
import { cutWithPreview, defaultPreviewSeconds } from "./preview.ts";

/** A preview may end this much early before its source is remuxed. */
const TOLERATED_SHORT_SECONDS = 0.25;
/** A container's stated length is believed while the packets end this near it. */
const STATED_LENGTH_SECONDS = 1;

/** What decides how a title's media is cut. */
export interface MediaRequest {
  path: string;
  /** What the file is called, if not by its path. */
  fileName?: string;
  access: Access;
  previewSeconds?: number;
  periodSeconds: number;
  /** Told what share of the file has been looked through. */
  onShare?(share: number): void;
}

/** A title's media, looked through and ready to be sealed. */
export interface TitleMedia {
  path: string;
  fileName: string;
  bytes: number;
  /** Changes when the file does. */
  stamp: string;
  durationSeconds: number;
  previewSeconds: number;
  chunks: Span[];
  origin: "unchanged" | "remuxed" | "encoded";
  info: MediaInfo;
}

/** Where packing may put a file for a while, and whom it tells of what it did. */
export interface Workshop {
  work: Work;
  scratchPath(): string;
  notice(text: string): void;
}

/** The size and time of a regular file. */
export function stampOf(path: string): string {
  try {
    const { isFile, isDirectory, size, mtime } = Deno.statSync(path);
    if (isDirectory) throw new Deno.errors.IsADirectory();
    if (!isFile) throw new Error("it is not a regular file, and packing reads it twice.");
    return `${size} ${mtime?.getTime()}`;
  } catch (error) {
    throw readError(path, error);
  }
}

/** What a title's file is called once it has been written as MP4. */
export function mp4Name({ fileName, info }: TitleMedia): string {
  return fileName.replace(/(\.\w+)?$/, defaultStream(info.streams, "video") ? ".mp4" : ".m4a");
}

/** Opens a media file, to be closed on dispose. */
export async function openMedia(path: string, work: Work, name = path): Promise<FileSource & AsyncDisposable> {
  stampOf(path);
  const source = new FileSource(path, { offset: 0, length: Deno.statSync(path).size, name });
  await source.open(work);
  if (looksLikeReel(source.readSync!(0, REEL_MAGIC.length))) {
    await source.close();
    throw new BioscopeError("input", "not-media", `${name} is a reel already. Unpack it, and pack its sources.`);
  }
  return Object.assign(source, { [Symbol.asyncDispose]: () => source.close() });
}

function durationOf({ info, endSeconds }: PacketMap): number {
  const stated = info.durationSeconds ?? Infinity;
  return Math.round((Math.abs(stated - endSeconds) < STATED_LENGTH_SECONDS ? stated : endSeconds) * 1e6) / 1e6;
}

async function lookThrough(request: MediaRequest, work: Work): Promise<TitleMedia & { shortSeconds: number }> {
  const { path, fileName = basename(path), access, periodSeconds } = request;
  const stamp = stampOf(path);
  await using source = await openMedia(path, work, request.fileName);
  const bytes = source.size!;
  const map = await mapPackets(source, work, (offset) => request.onShare?.(offset / bytes));
  const durationSeconds = durationOf(map);
  const tooLarge = (limit: string): BioscopeError =>
    new BioscopeError("input", "too-large", `${source.name} is beyond a title's limit of ${limit}.`);
  if (map.seconds.some((seconds) => seconds > MAX_SECONDS) || durationSeconds > MAX_SECONDS) {
    throw tooLarge(`${MAX_SECONDS / 86_400} days`);
  }
  const hasPreview = access === "code" || access === "online";
  const askedSeconds = hasPreview ? request.previewSeconds ?? defaultPreviewSeconds(durationSeconds) : 0;
  const cut = hasPreview
    ? await cutWithPreview(source, map, { previewSeconds: askedSeconds, periodSeconds }, work)
    : { chunks: cutIntoChunks(map, neededTimes(map), { bytes, periodSeconds }), shortSeconds: 0 };
  if (cut.chunks.length > MAX_CHUNKS) throw tooLarge(`${MAX_CHUNKS} chunks`);
  const previewSeconds = Math.min(askedSeconds, durationSeconds);
  return { path, fileName, bytes, stamp, durationSeconds, previewSeconds, origin: "unchanged", info: map.info, ...cut };
}

/** Works out a title's chunks. The source is remuxed only if its preview cannot play otherwise, and that helps. */
export async function prepareMedia(request: MediaRequest, workshop: Workshop): Promise<TitleMedia> {
  const { work, notice } = workshop;
  let media = await lookThrough(request, work);
  if (media.shortSeconds > TOLERATED_SHORT_SECONDS) {
    const { remux } = await import("../engine/encode/remux.ts");
    const path = workshop.scratchPath();
    await using source = await openMedia(request.path, work, request.fileName);
    const extension = await remux(source, path, work).catch((error) => {
      const message = `The preview of ${source.name} cannot play by itself, and remuxing failed: ${error.message} ` +
        "Convert it to MP4, or pack it with a preview of 0.";
      throw work.signal.aborted ? error : new BioscopeError("failed", "remux-failed", message, { cause: error });
    });
    const fileName = extension ? media.fileName.replace(/(\.\w+)?$/, extension) : media.fileName;
    const remuxed = await lookThrough({ ...request, path, fileName, previewSeconds: media.previewSeconds }, work);
    if (remuxed.shortSeconds < media.shortSeconds - TOLERATED_SHORT_SECONDS) {
      notice(
        `Remuxed ${media.fileName} without loss, because its preview could not play by itself. ` +
          "Its picture, sound and subtitles are unchanged; chapters and cover art are left out.",
      );
      media = { ...remuxed, origin: "remuxed" };
    }
  }
  if (media.shortSeconds <= TOLERATED_SHORT_SECONDS) return media;
  const previewSeconds = Math.max(0, Math.floor((media.previewSeconds - media.shortSeconds) * 10) / 10);
  notice(`The preview of ${media.fileName} stops at ${clockTime(previewSeconds)}: more would give away later parts.`);
  return { ...media, previewSeconds };
}
