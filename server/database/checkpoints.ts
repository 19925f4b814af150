import type { DatabaseSync } from "node:sqlite";

/** The changed rows after which the log is copied. */
const ROWS_AT_ONCE = 400;
/** In an older SQLite, a checkpoint on one connection during a commit on another can corrupt the file. */
const SAFE_SINCE = "3.51.3";

/** Closing a file drops every lock that this process has on it, SQLite's too. So a file is closed by its last user. */
const handles = /* @__PURE__ */ new Map<string, { users: number; file?: Deno.FsFile }>();

/**
 * Moves a SQLite file's log into it, and onto the disc, on other threads. The writer's own checkpoint, which every request
 * waits for, is then left with only the last few pages. Nothing depends on this but speed.
 */
export class Checkpoints {
  readonly #path: string;
  readonly #handle: { users: number; file?: Deno.FsFile };
  readonly #isSafe: boolean;
  #worker: Worker | undefined;
  #running: Promise<void> | undefined;
  #rows = 0;

  constructor(private readonly writer: DatabaseSync, path: string) {
    this.#path = Deno.realPathSync(path);
    this.#handle = handles.get(this.#path) ?? { users: 0 };
    handles.set(this.#path, this.#handle);
    this.#handle.users++;
    const { version } = writer.prepare("select sqlite_version() as version").get()!;
    this.#isSafe = String(version).localeCompare(SAFE_SINCE, "en", { numeric: true }) >= 0;
  }

  /** Tells of a statement that has changed so many rows. */
  note(rows: number): void {
    this.#rows += rows;
    if (!this.#isSafe || this.#rows < ROWS_AT_ONCE || this.#running || this.writer.isTransaction) return;
    this.#rows = 0;
    // After a failure it stays `running`, and the writer does all by itself.
    this.#running = this.#copy().then(() => this.#running = undefined, () => {});
  }

  /** Closes the writer too. It must be the last connection to close, for that one removes the log. */
  async close(): Promise<void> {
    await this.#running;
    this.#worker?.terminate();
    this.writer.close();
    if (--this.#handle.users > 0) return;
    handles.delete(this.#path);
    this.#handle.file?.close();
  }

  async #copy(): Promise<void> {
    const worker = this.#worker ??= new Worker(new URL("./checkpoint-worker.ts", import.meta.url), { type: "module" });
    await new Promise((resolve, reject) => {
      worker.onmessage = resolve;
      worker.onerror = (event) => (event.preventDefault(), reject(event));
      worker.postMessage(this.#path);
    });
    // SQLite syncs the file only after a checkpoint that no commit has overtaken.
    await (this.#handle.file ??= Deno.openSync(this.#path, { write: true })).syncData();
  }
}
