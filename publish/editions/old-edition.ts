import { BioscopeError } from "../../engine/errors.ts";
import { sha256 } from "../../engine/reel/crypto.ts";
import type { Manifest } from "../../engine/reel/manifest.ts";
import { ReelReader, type ReelTitle } from "../../engine/reel/reader.ts";
import { ReelFile } from "../../engine/reel/reel-file.ts";
import { FileSource } from "../../engine/source/file.ts";
import { readFully, type Source } from "../../engine/source/source.ts";
import type { Work } from "../../engine/sync/clock.ts";
import { concatBytes, toHex } from "../../engine/util/bytes.ts";
import type { Identity } from "../identity.ts";
import { stampOf } from "../title-media.ts";

const SAMPLE_BYTES = 64 * 1024;

/** A title of the edition that is being updated. */
export interface OldTitle extends ReelTitle {
  /** The `contentMark` of its media. */
  readonly content: string;
  readonly key: Uint8Array | undefined;
}

/** All that a new edition takes from the one before. */
export interface OldEdition {
  readonly path: string;
  readonly manifest: Manifest;
  readonly titles: readonly OldTitle[];
  /** The slots of all its codes. */
  readonly slots: Uint8Array;
}

/** Knows a file again under another name, by its size and a sample from its middle. It is no proof of sameness. */
export async function contentMark(source: Source, work: Work): Promise<string> {
  const size = source.size!;
  return `${size} ${
    toHex(sha256(await readFully(source, Math.floor(size / 2), Math.min(SAMPLE_BYTES, size >>> 1), work)))
  }`;
}

/** Opens a reel on the disc, and checks its signature. */
export async function openReelFile(path: string, work: Work): Promise<ReelFile & AsyncDisposable> {
  stampOf(path);
  const source = new FileSource(path);
  try {
    await source.open(work);
    return Object.assign(await ReelFile.open(source, work), { [Symbol.asyncDispose]: () => source.close() });
  } catch (error) {
    await source.close();
    throw error;
  }
}

/** Reads a reel to update. One of another identity, or with one wrong byte, is refused. */
export async function readOldEdition(
  path: string,
  identity: Identity,
  work: Work,
  onShare: (share: number) => void,
): Promise<OldEdition> {
  await using file = await openReelFile(path, work);
  if (file.publisher !== identity.fingerprint) {
    const message = `${path} was packed with another identity, whose fingerprint is ${file.publisher}. ` +
      `Only that identity can update it, and this one is ${identity.fingerprint}.`;
    throw new BioscopeError("locked", "wrong-identity", message);
  }
  const reel = new ReelReader(file);
  await reel.verify({ signal: work.signal, onProgress: (done, total) => onShare(done / total) });
  await reel.unlock(identity.ownerKey);
  const titles: OldTitle[] = [];
  for (const title of reel.titles) {
    const content = await contentMark(reel.source(title.number), work);
    titles.push({ ...title, content, key: reel.titleKey(title.number) });
  }
  const buckets: Uint8Array[] = [];
  for (const part of file.manifest.codes) buckets.push((await file.part(part, "its table of codes", work)).slice());
  return { path, manifest: file.manifest, titles, slots: concatBytes(buckets) };
}
