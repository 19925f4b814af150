// Events wait on the viewer's machine in one file for each viewing: a header line, then a numbered event a line.
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { ID, type ViewingEvent } from "../../../protocol/audience/messages.ts";
import {
  batchesIn,
  type EventJournal,
  type EventQueue,
  excessOf,
  JOURNAL_VERSION,
  type Leftover,
} from "../../core/audience/event-queue.ts";

const EXTENSION = ".jsonl";
/** The ids of a reel's viewings, one a line. */
const CLAIMS = "viewings.txt";
/** A file with no header yet may be one that another player is just making. */
const NEW_FILE_MS = 60_000;
const PRIVATE = { folder: 0o700, file: 0o600 };

/** One viewing's file. It is locked while its player lives, which is how other players know to leave it alone. */
class Journal implements EventJournal {
  bytes = 0;
  #unwritten = "";
  #file: Deno.FsFile | undefined;
  #work: Promise<void>;
  #broken = false;

  constructor(
    private readonly folder: string,
    private readonly viewing: string,
    viewer: string | undefined,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.#work = this.#attempt(async () => {
      await Deno.mkdir(folder, { recursive: true, mode: PRIVATE.folder });
      await Deno.writeTextFile(join(folder, CLAIMS), `${viewing}\n`, { append: true, mode: PRIVATE.file });
      this.#file = await Deno.open(this.#path, { write: true, createNew: true, mode: PRIVATE.file });
      await this.#file.lock(true);
    });
    this.#append({ version: JOURNAL_VERSION, viewer });
  }

  get #path(): string {
    return join(this.folder, this.viewing + EXTENSION);
  }

  /** Writes an event soon, off the playing thread. */
  add(number: number, event: ViewingEvent): void {
    this.#append({ n: number, ...event });
  }

  /** Finishes writing. The file stays only if it has events that the server lacks. */
  async close(keep: boolean): Promise<void> {
    await this.#work;
    if (keep) await this.#file?.syncData().catch(() => {});
    this.#file?.close();
    if (!keep) await Deno.remove(this.#path).catch(() => {});
  }

  #append(line: object): void {
    if (this.#broken) return;
    const isWaiting = this.#unwritten !== "";
    const text = `${JSON.stringify(line)}\n`;
    this.#unwritten += text;
    this.bytes += Buffer.byteLength(text);
    if (isWaiting) return;
    this.#work = this.#work.then(() =>
      this.#attempt(async () => {
        const bytes = new TextEncoder().encode(this.#unwritten);
        this.#unwritten = "";
        for (let done = 0; done < bytes.length;) done += await this.#file!.write(bytes.subarray(done));
      })
    );
  }

  async #attempt(task: () => Promise<void>): Promise<void> {
    try {
      if (!this.#broken) await task();
    } catch (error) {
      this.#broken = true;
      this.onFailure(error);
    }
  }
}

async function journalsIn(folder: string): Promise<{ viewing: string; path: string; size: number; at: number }[]> {
  const journals = [];
  for (const { name } of await Array.fromAsync(Deno.readDir(folder)).catch(() => [])) {
    const [viewing, path] = [name.slice(0, -EXTENSION.length), join(folder, name)];
    const info = name.endsWith(EXTENSION) && ID.test(viewing) && await Deno.stat(path).catch(() => undefined);
    if (info) journals.push({ viewing, path, size: info.size, at: info.mtime?.getTime() ?? 0 });
  }
  return journals.sort((a, b) => b.at - a.at);
}

async function trimQueue(folder: string): Promise<number> {
  const excess = excessOf(await journalsIn(folder));
  for (const { path } of excess) await Deno.remove(path).catch(() => {});
  return excess.length;
}

async function* leftovers(folder: string): AsyncGenerator<Leftover> {
  for (const { viewing, path, size, at } of (await journalsIn(folder)).reverse()) {
    if (size === 0 && at > Date.now() - NEW_FILE_MS) continue;
    using file = await Deno.open(path).catch(() => undefined);
    // A shared lock: it fails only against a writer. Two readers may both send, and the server counts once.
    if (!await file?.tryLock(false).catch(() => true)) continue;
    const batches = batchesIn(await Deno.readTextFile(path).catch(() => ""));
    if (batches) yield { viewing, batches, remove: () => Deno.remove(path).catch(() => {}) };
  }
}

async function claimsIn(folder: string): Promise<string[]> {
  const text = await Deno.readTextFile(join(folder, CLAIMS)).catch(() => "");
  return text.split(/\s+/).filter((line) => ID.test(line));
}

/** The queue of events in a folder. */
export function folderQueue(folder: string): EventQueue {
  return {
    open: (...args) => new Journal(folder, ...args),
    trim: () => trimQueue(folder),
    leftovers: () => leftovers(folder),
    claims: () => claimsIn(folder),
    erase: () => Deno.remove(folder, { recursive: true }).catch(() => {}),
  };
}

/** That of a reel, in the viewer's state folder if they have one. */
export function eventQueueIn(stateFolder: string | undefined, reelId: string): EventQueue | undefined {
  return stateFolder ? folderQueue(join(stateFolder, "audience", reelId)) : undefined;
}
