// What the publisher puts on a carrier: reels, the files that they name, and any others.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { Reel } from "../../engine/reel/reel.ts";
import { carriedFiles } from "../../protocol/sections/carried.ts";
import type { CarriedFile } from "../../protocol/sections/startup.ts";
import { readError } from "../../engine/source/file-error.ts";
import { findProjectFile } from "../../platform/files/paths.ts";
import { copied, type Item, piecesOf } from "./item.ts";

/** A publisher's files, checked. */
export interface Payload {
  /** The first reel's. */
  readonly name: string;
  readonly items: readonly Item[];
}

/** The most files that may be added. */
export const MAX_EXTRA_FILES = 50_000;
/** Joliet, which Windows reads on a disc, cuts longer names. */
const LONGEST_STEM = 56;
const LARGEST_IDENTITY_BYTES = 64 * 1024;
/** The names at a carrier's root that are the player's, on any target. */
const RESERVED = /^(player|licences|play\.(sh|cmd|command)|autorun\.inf|readme\.txt)(\/|$)/;

/** A path as Windows, macOS and most sticks compare it. */
const plain = (path: string): string => path.normalize().toLowerCase();
const refusal = (code: string, message: string): BioscopeError => new BioscopeError("usage", code, message);

/** A name for a reel that every file system takes, and that is not among `taken`. */
function reelName(path: string, taken: readonly Item[]): string {
  const letters = basename(path).normalize().replace(/\.reel$/i, "").replace(/[\p{Cc}<>:;"/\\|?*]/gu, "_");
  const stem = [...letters].slice(0, LONGEST_STEM).join("").replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, "$&_");
  for (let copy = 1;; copy++) {
    const name = `${stem}${copy > 1 ? `-${copy}` : ""}.reel`;
    if (!taken.some((item) => plain(item.path) === plain(name))) return name;
  }
}

class Extras {
  readonly #byPath = new Map<string, Item>();

  get items(): Item[] {
    return [...this.#byPath.values()];
  }

  /** Adds a file, or a folder with all that is in it. Links are followed. */
  add(source: string, path: string, parents: readonly string[] = []): void {
    let info: Deno.FileInfo;
    try {
      info = Deno.statSync(source);
    } catch (error) {
      throw readError(source, error);
    }
    if (info.isFile) return this.#addFile(copied(path, "extras", source, ((info.mode ?? 0) & 0o111) !== 0));
    if (!info.isDirectory) throw refusal("not-a-file", `${source} is neither a file nor a folder.`);
    const real = Deno.realPathSync(source);
    if (parents.includes(real)) throw refusal("link-loop", `${source} is a link to a folder that holds it.`);
    for (const name of Array.from(Deno.readDirSync(source), ({ name }) => name).sort()) {
      this.add(join(source, name), `${path}/${name}`, [...parents, real]);
    }
  }

  #addFile(item: Item): void {
    const source = item.source as string;
    const earlier = this.#byPath.get(plain(item.path))?.source as string | undefined;
    if (RESERVED.test(plain(item.path))) {
      throw refusal("name-taken", `${source} cannot be ${item.path} on the carrier: the player uses that name.`);
    }
    if (earlier !== undefined && resolve(earlier) !== resolve(source)) {
      throw refusal("name-taken", `${earlier} and ${source} would both be ${item.path} on the carrier.`);
    }
    const text = item.bytes <= LARGEST_IDENTITY_BYTES ? Deno.readTextFileSync(source).replaceAll("\0", "") : "";
    if (text.includes('"bioscope-identity"') && text.includes('"secret"')) {
      throw refusal("identity-on-carrier", `${source} is a publisher's identity, which must never go on a carrier.`);
    }
    if (this.#byPath.set(plain(item.path), item).size > MAX_EXTRA_FILES) {
      throw refusal("too-many-files", `A carrier takes at most ${MAX_EXTRA_FILES} added files.`);
    }
  }

  /** Makes sure of a file that a reel names. If it was not added, it is looked for beside the reel, and then here. */
  async require({ path, sha256 }: CarriedFile, reel: string): Promise<void> {
    if (!this.#byPath.has(plain(path))) {
      const source = [reel, "here"].flatMap((neighbour) => {
        try {
          return findProjectFile(neighbour, path);
        } catch {
          return [];
        }
      }).find((found) => existsSync(found) && Deno.statSync(found).isFile);
      if (source === undefined) {
        const advice = `Put it there, or give --add the file or folder ${path.split("/")[0]}.`;
        const message = `${reel} names the file ${path}, which is not in ${dirname(resolve(reel))}. ${advice}`;
        throw new BioscopeError("input", "not-found", message);
      }
      this.add(source, path);
    }
    // The reel's spelling is the one that the player will ask for.
    const item = { ...this.#byPath.get(plain(path))!, path };
    this.#byPath.set(plain(path), item);
    const hash = createHash("sha256");
    for await (const piece of piecesOf(item)) hash.update(piece);
    if (hash.digest("hex") === sha256) return;
    const message = `${item.source} has changed since ${reel} was packed, so the player would refuse it. Pack again.`;
    throw new BioscopeError("input", "input-changed", message);
  }
}

/** Checks every byte of the reels, which must be the publisher's, and gathers the files that go with them. */
export async function loadPayload(
  reels: readonly string[],
  added: readonly string[],
  publisher: string,
  onProgress: (share: number) => void,
): Promise<Payload> {
  const extras = new Extras();
  for (const path of added) extras.add(path, basename(resolve(path)));
  const names: string[] = [];
  for (const [index, path] of reels.entries()) {
    if (existsSync(path) && !Deno.statSync(path).isFile || path.includes("://")) {
      throw new BioscopeError("input", "not-a-file", `${path} is not a file. Give a reel, as bioscope pack makes it.`);
    }
    await using reel = await Reel.open(path, { publisher });
    for (const named of carriedFiles(reel)) await extras.require(named, path);
    await reel.verify({ onProgress: (done, total) => onProgress((index + done / total) / reels.length) });
    names.push(reel.name);
  }
  const items = extras.items;
  for (const path of reels) items.push(copied(reelName(path, items), "reels", path));
  return { name: names[0], items };
}
