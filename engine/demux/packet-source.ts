import type { Streaming } from "../adaptive/streaming.ts";
import type { Tail } from "../source/tail.ts";
import type { Limit } from "../source/title.ts";
import type { Cue, MediaInfo, StreamInfo } from "./info.ts";
import type { PacketFormat } from "./packet-format.ts";
import type { Kind, Packet } from "./packet.ts";

/** The streams to read. */
export interface Selection {
  video?: StreamInfo;
  audio?: StreamInfo;
  /** Kinds that the title lacks so far. The first such stream to turn up is read, and joins the selection. */
  awaited?: readonly Kind[];
  /** Gets the cues of every subtitle stream, coded ones too, as they are read. */
  onCue?: (cue: Cue) => void;
}

/**
 * The packets of one title, on its own timeline. Decrypting, decoding and sync know media only through this, and so
 * know no container. Make one call at a time.
 */
export interface PacketSource {
  /** What messages call it. */
  readonly name: string;
  /** Reading may find more streams, or a truer duration. */
  readonly info: MediaInfo;
  readonly selection: Selection;
  /** False when it can only be read from front to back. */
  readonly seekable: boolean;
  /** Where it ends, if that is more than a guess. No seek goes further. */
  readonly certainEndSeconds: number | undefined;
  /** Set once something was wrong with the media's structure. */
  readonly damage: "corrupt" | "truncated" | undefined;
  /** Set for a file, which may still be growing. */
  tail?: Tail;
  /** Set for HLS and DASH. */
  readonly streaming?: Streaming;
  /** Chooses the streams. What was read before is forgotten, so call it before reading or along with a seek. */
  select(selection: Selection): void;
  /** The format that a stream starts with, so that its decoder can be opened before any packet is read. */
  formatOf(stream: StreamInfo): PacketFormat;
  /** Moves to a position, and gives the first packets to decode: from the key frame before it. `read` goes on. */
  seek(targetSeconds: number, signal: AbortSignal): AsyncIterable<Packet>;
  /** The next packet, or undefined at the end. Throws when the bytes cannot be had. */
  read(): Promise<Packet | undefined>;
  /** It is asked again and again, so keep it cheap. */
  limit(): Limit | undefined;
  /** Frees it, its formats and its input. */
  close(): Promise<void>;
}

/** The packets of a title that is one file. */
export interface FilePackets extends PacketSource {
  /** Frees what FFmpeg holds, and leaves the file open. */
  free(): void;
}
