import type { PlayerApi } from "../api.ts";
import { attachedPicture } from "../dialogs/brand.ts";
import type { PictureSource } from "../dialogs/form.ts";
import type { LocalFiles } from "../ports/host.ts";

/** What shows in place of a picture, for sound alone. */
export interface NowPlaying {
  readonly title: string;
  /** The artist and the album, as far as they are known. */
  readonly details: readonly string[];
  readonly cover: PictureSource | undefined;
}

/** What media says of itself. */
export interface Tags {
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  /** A PNG or JPEG file. */
  readonly cover?: Uint8Array;
}

/** Tags have no limit of their own. */
const LONGEST_TAG = 300;

/** What to show for the title that is open; undefined if it has a picture. What a publisher gave comes before a tag. */
export async function nowPlaying(
  { entry, playback, track, words }: PlayerApi,
  readTags: () => Promise<Tags>,
  files?: LocalFiles,
): Promise<NowPlaying | undefined> {
  if (!entry || playback?.videoStream !== null) return undefined;
  const { cover, ...tags } = await readTags().catch((): Tags => ({}));
  const [title, artist, album] = [tags.title, tags.artist, tags.album]
    .map((tag) => tag?.trim().slice(0, LONGEST_TAG).toWellFormed());
  const { reel, name } = entry;
  const path = reel || typeof entry.input !== "string" || entry.input.includes("://") ? undefined : entry.input;
  return {
    title: reel ? words.own(name) : title || name,
    details: [artist, album].filter((tag): tag is string => !!tag),
    cover: attachedPicture(reel, entry.title?.poster) ??
      (cover && { key: `cover ${track}`, name, read: () => Promise.resolve(cover) }) ??
      (path ? await files?.coverBeside(path) : undefined),
  };
}
