import type { Reel } from "../../../engine/reel/reel.ts";
import type { CarriedFile } from "../../../protocol/sections/startup.ts";
import type { EventQueue } from "../audience/event-queue.ts";
import type { PictureSource } from "../dialogs/form.ts";
import type { Seat } from "../licence/seat.ts";
import type { SubtitleSource } from "../subtitles/caption.ts";

/** The port of the machine that the player runs on. What a platform cannot do at all is optional. */
export interface Host {
  /** The viewer's language, as a tag. */
  readonly language: string;

  // Storage. What is remembered by name is the player's `remembered`.

  /** Where a reel's viewing events wait for its server. Without one they wait in memory. */
  eventQueue(reelId: string): Promise<EventQueue | undefined>;
  /** Who this player is to licence servers. It never rejects. */
  takeSeat(): Promise<Seat>;
  /** Saves a private file where the viewer will find it, and gives what to call it. */
  saveFile(stem: string, extension: string, content: string | Uint8Array): Promise<string>;
  /** Decodes a text file, in whatever encoding it was saved. */
  decodeText(bytes: Uint8Array): Promise<string>;
  readonly files?: LocalFiles;

  // The network.

  readonly fetch: typeof fetch;
  /** A guess, made without a request. */
  seemsOnline(): boolean;
  /** Lets the publisher's page control the player, if the reel or an option asks for it and the viewer agrees. */
  openControlPage?(reel: Reel): Promise<AsyncDisposable & { readonly page: string } | undefined>;

  // Links and programs. Each throws the reason why it cannot.

  /** Opens a checked address in the viewer's browser or mail program. */
  openUrl(url: string): void;
  /** The URL of a file on the carrier, if it is what the publisher signed. */
  locate(file: CarriedFile): Promise<string>;
  /** Starts a program. One with a hash is checked first. */
  startProgram?(program: CarriedFile): Promise<void>;
}

/** Media that is given by its path. */
export interface LocalFiles {
  /** The one spelling of a path. */
  absolute(path: string): string;
  subtitleFile(path: string): Promise<SubtitleSource>;
  /** The cover that a folder of music has, such as `cover.jpg`. */
  coverBeside(mediaPath: string): Promise<PictureSource | undefined>;
  subtitlesBeside(mediaPath: string): Promise<SubtitleSource[]>;
}
