import { toHex } from "../../engine/util/bytes.ts";
import { type Contents, type Entry, START_SCRIPT } from "./contents.ts";
import { decoderFor } from "./decoder.ts";
import type { BuildOptions, System } from "./options.ts";
import { loadPayload, type Payload } from "./payload.ts";
import { crcOf, type Item, made } from "./item.ts";
import { libraryLicences, ownLicences } from "./licences.ts";
import { noticeItems } from "./notices.ts";
import { checkOutput } from "./output.ts";
import type { Fetching } from "./packages.ts";
import { localeItems, sdlItems } from "./sdl.ts";
import type { PageReel } from "./web/page.ts";

/** All but the runtime and its launcher. */
export interface Assembly {
  readonly name: string;
  readonly version: string;
  readonly items: readonly Item[];
  /** The names of the reels among them. */
  readonly reels: readonly string[];
  /** The start script for these items and some more. With a marker, it finds them in that order in its executable. */
  startScript(more: readonly Item[], marker?: string): Promise<Item>;
}

async function entriesOf(items: readonly Item[], marker: string | undefined): Promise<Map<Item, Entry>> {
  const entries = new Map<Item, Entry>();
  let offset = marker?.length ?? 0;
  for (const item of items) {
    const { path, bytes, executable, part } = item;
    const crc = part === "reels" || part === "extras" || part === "texts" ? undefined : await crcOf(item);
    entries.set(item, { path, bytes, crc, executable: executable || undefined, ...marker && { offset } });
    offset += bytes;
  }
  return entries;
}

/** Checks the publisher's files. The command line has none. */
export async function checkedPayload(options: BuildOptions): Promise<Payload | undefined> {
  const { player } = options;
  const payload = player &&
    await loadPayload(player.reels, player.add, player.identity.fingerprint, options.onProgress.bind(null, "checking"));
  if (options.force) checkOutput(options.output, payload?.items.map(({ source }) => source as string) ?? []);
  return payload;
}

/** What a program plays, and where that is. */
export interface Carried {
  readonly payload: Payload | undefined;
  /** The payload's folder, from the program's. */
  readonly shared?: string;
  /** The reels as the web player has them, where it does. */
  readonly pageReels?: readonly PageReel[];
}

/** Gathers a program's files. */
export async function assemble(
  options: BuildOptions,
  { target, sdl }: System,
  { payload, shared = ".", pageReels }: Carried,
  build: Fetching,
): Promise<Assembly> {
  const { player, onNotice } = options;
  const libraries = await sdlItems(target, sdl, build);
  const [kit, { text, unknown }] = await Promise.all([options.kit(), libraryLicences(libraries)]);
  if (unknown.length > 0) onNotice(`No licence was found for ${unknown.join(", ")}. Check what they ask of you.`);
  const decoder = await decoderFor(target, kit.decoder, build);
  const licences = ownLicences() + kit.licences + text;
  const contact = options.sourceContact;
  const notices = await noticeItems({ target, decoder, licences, contact });
  // The reels come last: a download that was cut short can then still say so.
  const items = [
    ...kit.items,
    ...libraries,
    ...localeItems(libraries),
    ...notices,
    ...decoder.items,
    ...payload?.items ?? [],
  ];
  const [name, version] = [payload?.name ?? "Bioscope", kit.version];

  const startScript = async (more: readonly Item[], marker?: string): Promise<Item> => {
    const entries = [...await entriesOf([...items, ...more], marker)];
    const those = (test: (item: Item, entry: Entry) => boolean): Entry[] =>
      entries.filter(([item, entry]) => test(item, entry)).map(([, entry]) => entry);
    const contents: Contents = {
      name,
      version,
      codeHash: kit.codeHash,
      publisher: player && {
        fingerprint: player.identity.fingerprint,
        ...pageReels
          ? { titleKeys: Object.fromEntries(pageReels.map(({ id, keys }) => [id, keys])) }
          : { playerKey: toHex(player.identity.playerKey) },
      },
      shared,
      own: those((_, { crc }) => crc !== undefined),
      reels: those(({ part }) => part === "reels").map((entry, index) => ({
        ...entry,
        scripts: pageReels?.[index].folder,
      })),
      extras: those(({ part }) => part === "extras"),
      licences: those(({ part }) => part === "texts"),
      marker,
    };
    return made(START_SCRIPT, "player", `const CONTENTS = ${JSON.stringify(contents)};\n${kit.start}`);
  };
  const reels = items.filter(({ part }) => part === "reels").map(({ path }) => path);
  return { name, version, items, reels, startScript };
}
