import { ENTRY_BYTES } from "./chunk-table.ts";
import { KEY_BYTES, TAG_BYTES } from "./cipher.ts";
import * as limits from "./limits.ts";
import * as is from "./shape.ts";

/** Who can play a title: anyone, the publisher's own players, holders of a code, or clients of a licence server. */
export type Access = "open" | "player" | "code" | "online";
/** Every kind of access. */
export const ACCESSES: readonly Access[] = ["open", "player", "code", "online"];

/** A subtitle file in a reel. */
export interface ReelSubtitle {
  /** The name of its attachment, which ends as the file's did: `.srt`, `.vtt` or `.ass`. */
  readonly attachment: string;
  /** Its language tag, such as `de`. */
  readonly language?: string;
  /** What a menu calls it. */
  readonly name?: string;
}

/** What anyone may know about a title. */
export interface TitleFacts {
  /** What a menu calls it. */
  readonly name: string;
  /** The publisher's own short name for it. */
  readonly id?: string;
  /** What names it in every edition, if that is not its number in this one. */
  readonly stableId?: number;
  /** Who can play it. */
  readonly access: Access;
  /** Menus and playlists leave it out until something leads to it. */
  readonly hidden: boolean;
  /** Its length. */
  readonly durationSeconds: number;
  /** How much plays without a key. It is 0 for `open` and `player`. */
  readonly previewSeconds: number;
  /** How long each key lasts. */
  readonly periodSeconds: number;
  /** The name of the file that was packed. */
  readonly fileName: string;
  /** The size of that file. */
  readonly bytes: number;
  /** The name of its poster's attachment. */
  readonly poster?: string;
  /** Its subtitle files. */
  readonly subtitles: readonly ReelSubtitle[];
  /** Further signed data, by name. Check its shape before use. */
  readonly sections: Readonly<Record<string, unknown>>;
}

/** A run of the reel's body, which starts after the manifest, and its hash. */
export interface Part {
  offset: number;
  bytes: number;
  sha256: string;
}

/** An attached file. With `title`, it is sealed under that title's free key. */
export interface Attachment extends Part {
  title?: number;
}

/** A title's key, sealed for each of its holders, and its free key where that is public. All are hex. */
export interface TitleKeys {
  owner: string;
  player?: string;
  batches: string[];
  free?: string;
}

/** A title in the manifest. */
export interface TitleEntry extends TitleFacts {
  /** Its chunks follow the table, without gaps. */
  table: Part;
  /** The size of all its chunks, with their tags. */
  storedBytes: number;
  /** Every title but an `open` one has them. */
  keys?: TitleKeys;
}

/** Where a reel stands among the editions that were made one from another. */
export interface Edition {
  /** The id of the first. */
  series: string;
  /** From 2. Two editions that were made from the same one have the same number. */
  number: number;
}

/** What a reel's signature covers. */
export interface Manifest {
  id: string;
  /** A first edition has none. */
  edition?: Edition;
  /** The keys that its viewers expect. The first release wrote none. */
  keymap?: string;
  name: string;
  server?: string;
  /** The publisher's X25519 public key. */
  inbox: string;
  titles: TitleEntry[];
  codes: Part[];
  /** The keys of its batches of codes, sealed for the publisher, in hex. The first release wrote none. */
  batchKeys?: string;
  attachments: Record<string, Attachment>;
  sections: Record<string, unknown>;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const name = is.text(limits.MAX_NAME_CHARACTERS);
const seconds = is.amount(0, limits.MAX_SECONDS);
const wrappedKey = is.hex(KEY_BYTES + TAG_BYTES);
const part = (mostBytes: number): { [Key in keyof Part]: is.Shape<Part[Key]> } => ({
  offset: is.whole(0),
  bytes: is.whole(0, mostBytes),
  sha256: is.hex(32),
});

const titleShape = is.object<TitleEntry>({
  name,
  id: is.optional(name),
  stableId: is.optional(is.whole(1, limits.MAX_STABLE_ID)),
  access: is.oneOf(ACCESSES),
  hidden: is.flag,
  durationSeconds: seconds,
  previewSeconds: seconds,
  periodSeconds: is.amount(limits.LEAST_PERIOD_SECONDS, limits.MAX_SECONDS),
  fileName: name,
  bytes: is.whole(0),
  poster: is.optional(name),
  subtitles: is.list(
    is.object<ReelSubtitle>({ attachment: name, language: is.optional(name), name: is.optional(name) }),
    limits.MAX_SUBTITLES,
  ),
  sections: is.table(is.anything),
  storedBytes: is.whole(0),
  table: is.object<Part>(part(limits.MAX_CHUNKS * ENTRY_BYTES)),
  keys: is.optional(is.object<TitleKeys>({
    owner: wrappedKey,
    player: is.optional(wrappedKey),
    batches: is.list(wrappedKey, limits.MAX_BATCHES + 1),
    free: is.optional(is.hex(KEY_BYTES)),
  })),
});

const manifestShape = is.object<Manifest>({
  id: is.hex(16),
  keymap: is.optional(is.text(limits.MAX_NAME_CHARACTERS)),
  edition: is.optional(is.object<Edition>({ series: is.hex(16), number: is.whole(2, limits.MAX_EDITION) })),
  name,
  server: is.optional(is.text(limits.MAX_URL_CHARACTERS)),
  inbox: is.hex(KEY_BYTES),
  titles: is.list(titleShape, limits.MAX_TITLES),
  codes: is.list(is.object<Part>(part(limits.MAX_BUCKET_BYTES)), limits.MAX_BUCKETS),
  batchKeys: is.optional(is.text(limits.MAX_MANIFEST_BYTES)),
  attachments: is.table(is.object<Attachment>({
    ...part(limits.MAX_ATTACHMENT_BYTES + TAG_BYTES),
    title: is.optional(is.whole(1, limits.MAX_TITLES)),
  })),
  sections: is.table(is.anything),
});

/** Whether keys and answers may travel to an address: by https, or by http to this machine. */
export function isSafeServer(address: string): boolean {
  const url = URL.parse(address);
  return url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK.test(url.hostname));
}

/** The parts must fill the body with no gap and no overlap, so that every byte is under exactly one hash. */
function checkLayout({ titles, codes, attachments }: Manifest, bodyBytes: number): void {
  const parts = [
    ...titles.flatMap(({ table, storedBytes }) => [table, { offset: table.offset + table.bytes, bytes: storedBytes }]),
    ...codes,
    ...Object.values(attachments),
  ].sort((a, b) => a.offset - b.offset || a.bytes - b.bytes);
  const reached = parts.reduce((at, { offset, bytes }) => offset === at ? at + bytes : NaN, 0);
  if (reached !== bodyBytes) throw new TypeError("its parts do not fill the reel");
}

/** Reads a manifest for a body of some size. Anything wrong with it throws a plain error. */
export function parseManifest(bytes: Uint8Array, bodyBytes: number): Manifest {
  const manifest = manifestShape(JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes)), "manifest");
  if (manifest.titles.length === 0) throw new TypeError("it has no titles");
  if (manifest.server !== undefined && !isSafeServer(manifest.server)) throw new TypeError("its server is not https");
  for (const { access, keys, bytes } of manifest.titles) {
    if (bytes === 0) throw new TypeError("a title is empty");
    if ((access === "open") !== (keys === undefined)) throw new TypeError("a title's keys do not fit its access");
  }
  const stableIds = new Set(manifest.titles.map(({ stableId }, index) => stableId ?? index + 1));
  if (stableIds.size < manifest.titles.length) throw new TypeError("two titles have the same stable id");
  for (const { title } of Object.values(manifest.attachments)) {
    if (title && !manifest.titles[title - 1]?.keys) throw new TypeError("an attachment is sealed for no title");
  }
  checkLayout(manifest, bodyBytes);
  return manifest;
}

/** The id that all editions of a reel share, which is the first one's own. */
export function seriesOf({ id, edition }: Pick<Manifest, "id" | "edition">): string {
  return edition?.series ?? id;
}

/** What anyone may know about a title, without where and how it is stored. */
export function factsOf({ table: _table, storedBytes: _storedBytes, keys: _keys, ...facts }: TitleEntry): TitleFacts {
  return facts;
}
