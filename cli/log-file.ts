import { resolve } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { writeAll, writeError } from "../platform/files/whole-output.ts";

/** A log or report: a file that is replaced and written as things happen, or standard output for `-`. */
export class LogFile implements Disposable {
  readonly #file: Deno.FsFile | undefined;
  readonly #encoder = new TextEncoder();
  #failure: BioscopeError | undefined;

  constructor(private readonly path: string) {
    try {
      this.#file = path === "-" ? undefined : Deno.openSync(path, { write: true, create: true, truncate: true });
    } catch (error) {
      throw writeError(path, error);
    }
  }

  /** Never throws, as event listeners call it: a failure waits for the dispose. */
  line(text: string): void {
    try {
      if (!this.#failure) writeAll(this.#file ?? Deno.stdout, this.#encoder.encode(`${text}\n`));
    } catch (error) {
      if (!(error instanceof Deno.errors.BrokenPipe)) this.#failure = writeError(this.path, error);
    }
  }

  [Symbol.dispose](): void {
    this.#file?.close();
    if (this.#failure) throw this.#failure;
  }
}

function identity(path: string): string | undefined {
  try {
    const { isFile, dev, ino } = Deno.statSync(path);
    return !isFile ? undefined : ino ? `${dev}:${ino}` : Deno.realPathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Logs replace files unasked, so none may be something that is read, or another log. */
export function checkOwnFiles(read: readonly string[], logs: readonly (string | undefined)[]): void {
  const taken = new Set(read.map(identity));
  for (const path of logs) {
    const file = path === undefined || path === "-" ? undefined : identity(path);
    if (file === undefined) continue;
    if (taken.has(file)) {
      throw new BioscopeError(
        "usage",
        "same-file",
        `${path} is named twice, and would be overwritten. Give each output a file of its own.`,
      );
    }
    taken.add(file);
  }
}
