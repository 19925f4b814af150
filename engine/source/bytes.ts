import type { Source } from "./source.ts";

/** Bytes in memory. They are not copied. */
export class BytesSource implements Source {
  readonly size: number;

  constructor(private readonly bytes: Uint8Array, readonly name: string = "the data") {
    this.size = bytes.length;
  }

  read(offset: number, length: number): Promise<Uint8Array> {
    return Promise.resolve(this.readSync(offset, length));
  }

  readSync(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(offset, offset + length);
  }
}

/** A `Blob` or a `File`. Only the parts that are asked for are read. */
export class BlobSource implements Source {
  readonly name: string;
  readonly size: number;

  constructor(private readonly blob: Blob) {
    this.name = (blob as File).name || "the data";
    this.size = blob.size;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    return new Uint8Array(await this.blob.slice(offset, offset + length).arrayBuffer());
  }
}
