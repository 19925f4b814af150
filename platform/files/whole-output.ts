import { basename, dirname, join } from "node:path";
import { kill } from "node:process";
import { BioscopeError, messageOf } from "../../engine/errors.ts";

/** How an output may be written. */
export interface OutputOptions {
  /** Replace what is there. */
  force?: boolean;
  /** Permission bits of a new file. */
  mode?: number;
}

const drafts = new Set<string>();

function exists(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

function kindOf(path: string): "file" | "folder" | "special" | undefined {
  try {
    const { isFile, isDirectory } = Deno.statSync(path);
    return isFile ? "file" : isDirectory ? "folder" : "special";
  } catch {
    return undefined;
  }
}

function draftPrefix(target: string): string {
  return `.${basename(target).slice(0, 48).toWellFormed()}.`;
}

function existsError(path: string): BioscopeError {
  return new BioscopeError("failed", "output-exists", `${path} already exists. Give another name, or --force.`);
}

/** Puts the system's refusal to write a file into plain words. */
export function writeError(path: string, cause: unknown): BioscopeError {
  if (cause instanceof BioscopeError) return cause;
  const reason = cause instanceof Deno.errors.NotFound
    ? "its folder does not exist"
    : messageOf(cause).replace(/ \(os error \d+\).*/s, "");
  return new BioscopeError("failed", "write-failed", `${path} cannot be written: ${reason}.`, { cause });
}

/** An output under construction, beside its place under a hidden name. Disposing it before `commit` removes it. */
export class Draft implements Disposable {
  /** Make the file or folder here. */
  readonly path: string;

  /** Throws at once if the target exists and may not be replaced. */
  constructor(readonly target: string, private readonly options: OutputOptions = {}) {
    if (!options.force && exists(target)) throw existsError(target);
    // Renaming over /dev/null, say, would take it from every other program.
    if (kindOf(target) === "special") throw writeError(target, "it is a device or a pipe, not a file");
    this.path = join(dirname(target), `${draftPrefix(target)}${Deno.pid}-${crypto.randomUUID().slice(0, 8)}.part`);
    drafts.add(this.path);
  }

  /** Creates the draft as a file. Close it before `commit`. */
  createFile(): Deno.FsFile {
    if (kindOf(this.target) === "folder") throw writeError(this.target, "it is a folder");
    try {
      return Deno.openSync(this.path, { read: true, write: true, createNew: true, mode: this.options.mode });
    } catch (error) {
      throw writeError(this.target, error);
    }
  }

  /** Creates the draft as a folder, and gives its path. */
  createFolder(): string {
    try {
      Deno.mkdirSync(this.path, { mode: this.options.mode });
      return this.path;
    } catch (error) {
      throw writeError(this.target, error);
    }
  }

  /** Creates the draft as a file with this content. */
  write(content: string | Uint8Array): this {
    try {
      using file = this.createFile();
      writeAll(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
      file.syncDataSync();
      return this;
    } catch (error) {
      throw writeError(this.target, error);
    }
  }

  /** Puts the draft in its place. */
  commit(): void {
    try {
      if (!exists(this.target)) return Deno.renameSync(this.path, this.target);
      if (!this.options.force) throw existsError(this.target);
      if (!Deno.statSync(this.path).isDirectory) return Deno.renameSync(this.path, this.target);
      // A folder cannot be renamed over another, so the old one steps aside until the new one stands.
      const old = `${this.path}.old`;
      Deno.renameSync(this.target, old);
      try {
        Deno.renameSync(this.path, this.target);
      } catch (error) {
        Deno.renameSync(old, this.target);
        throw error;
      }
      Deno.removeSync(old, { recursive: true });
    } catch (error) {
      throw writeError(this.target, error);
    }
  }

  [Symbol.dispose](): void {
    remove(this.path);
  }
}

function remove(path: string): void {
  drafts.delete(path);
  if (exists(path)) Deno.removeSync(path, { recursive: true });
}

/** Removes every draft of this process. For a signal handler. */
export function discardDrafts(): void {
  drafts.forEach(remove);
}

function hasEnded(pid: number): boolean {
  try {
    return !kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === "ESRCH";
  }
}

/** Removes the drafts of a target that were left by processes that had no chance to, as after a power cut. */
export function discardOrphans(target: string): void {
  const prefix = draftPrefix(target);
  try {
    for (const { name } of Deno.readDirSync(dirname(target))) {
      const pid = name.startsWith(prefix) && /^(\d+)-[0-9a-f]{8}\.part$/.exec(name.slice(prefix.length))?.[1];
      if (pid && hasEnded(Number(pid))) remove(join(dirname(target), name));
    }
  } catch { /* They do no harm. If the folder cannot be used, writing will say so. */ }
}

/** Writes all of the bytes at the file's position. */
export function writeAll(file: Pick<Deno.FsFile, "writeSync">, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += file.writeSync(bytes.subarray(written));
}

/** Writes a file so that it appears whole or not at all. */
export function writeWhole(path: string, content: string | Uint8Array, options: OutputOptions = {}): void {
  using draft = new Draft(path, options);
  draft.write(content).commit();
}
