import { BioscopeError } from "../errors.ts";
import type { Work } from "../sync/clock.ts";
import { readError } from "./file-error.ts";
import type { Source } from "./source.ts";
import { streamSource } from "./stream.ts";
import { Tail } from "./tail.ts";

/** A demuxer asks for a few KiB at a time, which is not worth two system calls. */
const BLOCK_BYTES = 64 * 1024;
const NO_BLOCK: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array(0) };

/** A part of a file, such as a reel inside an executable. */
export interface FileWindow {
  offset: number;
  length: number;
  /** What messages call the part. The default is the file's path. */
  name?: string;
}

/** A file, or a part of one. A pipe or a device is read as a stream. A whole file may grow as it is read. */
export class FileSource implements Source {
  readonly name: string;
  /** Present once open, except for a pipe. */
  readSync?: (offset: number, length: number) => Uint8Array;
  readonly tail: Tail = new Tail();
  /** One handle for `read` and one for `readSync`: two titles of a reel may use them at the same time. */
  #files: Deno.FsFile[] = [];
  #pipe: Source | undefined;
  #size: number | undefined;
  #scratch = new Uint8Array(0);
  /** What `#scratch` holds. */
  #block = NO_BLOCK;

  constructor(readonly path: string, private readonly part?: FileWindow) {
    this.name = part?.name ?? path;
  }

  get size(): number | undefined {
    return this.#pipe ? this.#pipe.size : this.#size;
  }

  get seekable(): boolean {
    return this.#pipe?.seekable ?? true;
  }

  async open(work: Work): Promise<void> {
    try {
      if (!this.#pipe) await this.#openPath();
      await this.#pipe?.open?.(work);
    } catch (error) {
      await this.close();
      throw work.signal.aborted ? error : readError(this.path, error);
    }
  }

  async #openPath(): Promise<void> {
    this.#closeFiles();
    const info = await Deno.stat(this.path);
    if (info.isDirectory) throw new Deno.errors.IsADirectory();
    if (!info.isFile && !info.isBlockDevice) {
      // Standard input may be a socket, which cannot be opened again by its name.
      const { readable } = this.path === "/dev/stdin" ? Deno.stdin : await Deno.open(this.path);
      this.#pipe = streamSource(readable, this.name);
      return;
    }
    while (this.#files.length < 2) this.#files.push(await Deno.open(this.path));
    const fileBytes = this.#files[0].seekSync(0, Deno.SeekMode.End);
    const size = this.#size ?? this.part?.length ?? fileBytes;
    if (fileBytes < (this.part?.offset ?? 0) + size) throw this.#cutShort();
    this.#size = size;
    if (!this.part) this.tail.opened(info.mtime);
    this.readSync = (offset, length) => this.#readSync(offset, length);
  }

  async read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    if (this.#pipe) return this.#pipe.read(offset, length, work);
    while (this.#available(offset, 1) === 0 && await this.tail.wait(work));
    const bytes = new Uint8Array(this.#available(offset, length));
    if (bytes.length === 0) return bytes;
    try {
      return this.#filled(bytes, await this.#placed(this.#files[0], offset).read(bytes));
    } catch (error) {
      throw readError(this.name, error);
    }
  }

  #readSync(offset: number, length: number): Uint8Array {
    const start = offset - this.#block.offset;
    if (start >= 0 && start + length <= this.#block.bytes.length) {
      return this.#block.bytes.subarray(start, start + length);
    }
    const wanted = this.#available(offset, Math.max(length, BLOCK_BYTES));
    if (this.#scratch.length < wanted) this.#scratch = new Uint8Array(wanted);
    const bytes = this.#scratch.subarray(0, wanted);
    if (wanted === 0) return bytes;
    try {
      this.#block = NO_BLOCK;
      this.#block = { offset, bytes: this.#filled(bytes, this.#placed(this.#files[1], offset).readSync(bytes)) };
      return this.#block.bytes.subarray(0, length);
    } catch (error) {
      throw readError(this.name, error);
    }
  }

  async close(): Promise<void> {
    this.#closeFiles();
    await this.#pipe?.close?.();
  }

  #closeFiles(): void {
    this.#block = NO_BLOCK;
    for (const file of this.#files.splice(0)) file.close();
  }

  #available(offset: number, length: number): number {
    if (!this.part && this.#files.length > 0 && offset >= this.#size!) this.#noticeGrowth();
    return Math.max(0, Math.min(length, (this.#size ?? Infinity) - offset));
  }

  #noticeGrowth(): void {
    try {
      const { size } = this.#files[1].statSync();
      if (size > this.#size!) this.tail.grew();
      this.#size = Math.max(this.#size!, size);
    } catch { /* All that was there has been read, so a medium that has gone since does not matter. */ }
  }

  #placed(file: Deno.FsFile | undefined, offset: number): Deno.FsFile {
    if (!file) throw new Error("it is not open");
    file.seekSync((this.part?.offset ?? 0) + offset, Deno.SeekMode.Start);
    return file;
  }

  #filled(bytes: Uint8Array, count: number | null): Uint8Array {
    if (!count) throw this.#cutShort();
    return bytes.subarray(0, count);
  }

  #cutShort(): BioscopeError {
    const message = `${this.name} is shorter than it was: it has been cut or replaced, or its medium was removed.`;
    return new BioscopeError("input", "input-changed", message);
  }
}
