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

/** Where covers come from, beside a reel's posters. */
export interface CoverSources {
  readonly files?: LocalFiles;
  /** Reads a `cover` stream of the title that is open. */
  embedded?(stream: number): Promise<Uint8Array | undefined>;
}

/** Tags have no limit of their own. */
const LONGEST_TAG = 300;

async function coverOf(
  { entry, playback, track }: PlayerApi,
  sources: CoverSources,
): Promise<PictureSource | undefined> {
  const { reel, title, name } = entry!;
  if (title?.poster) return attachedPicture(reel, title.poster);
  const covers = playback!.info.streams.filter(({ type, codec }) => type === "cover" && /^(mjpeg|png)$/.test(codec));
  const bytes = covers.length > 0 ? await sources.embedded?.(covers[0].index) : undefined;
  if (bytes) return { key: `cover ${track}`, name, read: () => Promise.resolve(bytes) };
  const path = reel ? undefined : entry!.input;
  return typeof path === "string" && !path.includes("://") ? await sources.files?.coverBeside(path) : undefined;
}

/** What to show for the title that is open; undefined if it has a picture. A publisher's name comes before a tag. */
export async function nowPlaying(player: PlayerApi, sources: CoverSources): Promise<NowPlaying | undefined> {
  const { entry, playback, words } = player;
  if (!entry || playback?.videoStream !== null) return undefined;
  const tags = playback.info;
  const [title, artist, album] = [tags.title, tags.artist, tags.album]
    .map((tag) => tag?.trim().slice(0, LONGEST_TAG).toWellFormed());
  return {
    title: entry.reel ? words.own(entry.name) : title || entry.name,
    details: [artist, album].filter((tag): tag is string => !!tag),
    cover: await coverOf(player, sources),
  };
}
