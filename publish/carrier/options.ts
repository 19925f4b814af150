import type { Identity } from "../identity.ts";
import type { Item } from "./item.ts";
import type { Target } from "./targets.ts";

/** A bundled program. It is the same for every publisher and target. */
export interface Kit {
  readonly version: string;
  /** The start script, which expects a constant `CONTENTS`. */
  readonly start: string;
  readonly codeHash: string;
  /** The code, with its assets and workers. */
  readonly items: readonly Item[];
  /** Those of the packages in the code. */
  readonly licences: string;
  /** node-av's version, and its addon for this machine if that is installed. */
  readonly decoder: { readonly version: string; readonly path?: string };
}

/** A system to make a player for. */
export interface System {
  readonly target: Target;
  /** The SDL2 library to carry. */
  readonly sdl?: string;
}

/** What carriers and executables are made from. */
export interface BuildOptions {
  /** Bundles the program. It is called once the inputs have proved good. */
  kit(): Promise<Kit>;
  /** For a publisher's player. `add` lists more files and folders to carry. */
  readonly player?: { readonly identity: Identity; readonly reels: readonly string[]; readonly add: readonly string[] };
  readonly output: string;
  readonly force?: boolean;
  /** The systems to make a player for. An executable has exactly one. */
  readonly systems: readonly System[];
  /** Whether a carrier has the web player. */
  readonly web: boolean;
  /** Where the publisher takes requests for source code. */
  readonly sourceContact?: string;
  onNotice(text: string): void;
  onProgress(stage: "checking" | "writing", share: number): void;
}
