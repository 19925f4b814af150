import { dirname, join } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { MAX_CHUNK_BYTES } from "../engine/reel/limits.ts";
import { Reel } from "../engine/reel/reel.ts";
import type { Input, Source } from "../engine/source/source.ts";
import type { Work } from "../engine/sync/clock.ts";
import { realWork } from "../engine/sync/real-clock.ts";
import { Draft, writeAll, writeError } from "../platform/files/whole-output.ts";
import { framePosterName } from "./assemble.ts";
import type { Identity } from "./identity.ts";

const LONGEST_NAME_BYTES = 240;

/** Where and how to unpack. */
export interface UnpackOptions {
  /** It is made if it is missing. Files in it are left alone, unless they have a source's name. */
  folder: string;
  /** The identity that packed the reel. */
  identity: Identity;
  /** Replace files of the same names. */
  force?: boolean;
  /** Told how far it has come. */
  onProgress?: (doneBytes: number, totalBytes: number) => void;
  /** Gives up, and leaves nothing behind. */
  signal?: AbortSignal;
}

/** A name from a reel as a plain file name that is not yet taken, also where letter case does not count. */
function freshName(wanted: string, taken: Set<string>): string {
  const forbidden = Deno.build.os === "windows" ? /[\p{Cc}/\\<>:"|?*]/gu : /[\p{Cc}/\\]/gu;
  const [, whole, extension] = /^(.*?)((?:\.\w{1,8})?)$/s.exec(wanted.replace(forbidden, "_").replace(/^\.*$/, "_"))!;
  const { read } = new TextEncoder().encodeInto(whole, new Uint8Array(LONGEST_NAME_BYTES));
  const stem = whole.slice(0, read);
  let name = stem + extension;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem} (${copy})${extension}`;
  taken.add(name.toLowerCase());
  return name;
}

/** Makes a folder, and has the stack remove again what it made, if that stays empty. */
function makeFolder(folder: string, stack: DisposableStack): void {
  try {
    if (Deno.statSync(folder).isDirectory) return;
  } catch {
    if (dirname(folder) !== folder) makeFolder(dirname(folder), stack);
  }
  try {
    Deno.mkdirSync(folder);
  } catch (error) {
    throw writeError(folder, error);
  }
  stack.defer(() => void (Deno.readDirSync(folder).next().done && Deno.removeSync(folder)));
}

async function copy(source: Source, draft: Draft, work: Work, onBytes: (count: number) => void): Promise<void> {
  using file = draft.createFile();
  for (let offset = 0; offset < source.size!;) {
    work.signal.throwIfAborted();
    const bytes = await source.read(offset, MAX_CHUNK_BYTES, work);
    try {
      writeAll(file, bytes);
    } catch (error) {
      throw writeError(draft.target, error);
    }
    offset += bytes.length;
    onBytes(bytes.length);
  }
}

/**
 * Gives a publisher the sources and attachments of their own reel back, all or none, and lists their paths.
 *
 * @example
 * ```ts
 * import { Identity, pack, unpack } from "bioscope/publish";
 *
 * const identity = Identity.generate();
 * await pack({ titles: [{ file: "movie.mp4" }] }, { output: "movie.reel", identity });
 * console.log((await unpack("movie.reel", { folder: "sources", identity })).length); // 1
 * ```
 */
export async function unpack(input: Input, options: UnpackOptions): Promise<string[]> {
  const { folder, identity, force, onProgress, signal } = options;
  await using reel = await Reel.open(input, { signal });
  if (reel.publisher !== identity.fingerprint) {
    const message = `The reel was packed by ${reel.publisher}, and this identity is ${identity.fingerprint}.`;
    throw new BioscopeError("locked", "wrong-identity", message);
  }
  await reel.unlock(identity.ownerKey);

  using stack = new DisposableStack();
  makeFolder(folder, stack);
  const taken = new Set<string>();
  const draftOf = (name: string): Draft => stack.use(new Draft(join(folder, freshName(name, taken)), { force }));
  const media = reel.titles.map(({ fileName }) => draftOf(fileName));
  const frames = new Set(reel.titles.map(({ number }) => framePosterName(number)));
  const files = reel.attachments.filter((name) => !frames.has(name));
  const attachments = new Map(files.map((name) => [name, draftOf(name.split("/").at(-1)!)]));

  const totalBytes = reel.titles.reduce((sum, { bytes }) => sum + bytes, 0);
  let doneBytes = 0;
  for (const [index, draft] of media.entries()) {
    await copy(
      reel.source(index + 1),
      draft,
      realWork(signal),
      (count) => onProgress?.(doneBytes += count, totalBytes),
    );
  }
  for (const [name, draft] of attachments) draft.write(await reel.attachment(name));
  const drafts = [...media, ...attachments.values()];
  for (const draft of drafts) draft.commit();
  return drafts.map(({ target }) => target);
}
