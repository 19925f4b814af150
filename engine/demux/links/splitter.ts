/** A service of a broadcast, as its tables list it. */
export interface Service {
  number: number;
  name?: string;
  /** The PIDs of its streams. */
  ids: number[];
}

/** What two links need beyond their own bytes. */
export interface Handover {
  /** Goes after the link that ends: the rest of the packets that it had begun. */
  suffix: Uint8Array;
  /** Goes before the next one: the tables that it needs to start. */
  prefix: Uint8Array;
}

/** Finds where a link ends: a run of bytes with one set of streams, which FFmpeg can read as a file. */
export interface Splitter {
  /** The container's name. */
  readonly container: "mpegts" | "ogg";
  /** Set once it has seen bytes that belong to some other link. */
  readonly foreign: boolean;
  readonly services: Service[];
  /**
   * Looks at the bytes at an offset. `length` of them belong to the link, and with `ends`, the next link starts after those.
   * Otherwise, give the rest again along with what follows.
   */
  scan(bytes: Uint8Array, offset: number): { length: number; ends: boolean };
  /** The next bytes will not follow the last ones. */
  resync(): void;
  /** From the bytes after the link's end. Undefined if more are needed, which is never so when they are the `last`. */
  handover(after: Uint8Array, last: boolean): Handover | undefined;
}
