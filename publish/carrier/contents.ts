// What a build tells its start script. Both come from the same release, so this is not a stored format.

/** A file on a carrier, or inside an executable. */
export interface Entry {
  /** From the carrier's root, with `/`. */
  readonly path: string;
  readonly bytes: number;
  /** For the program's own files. It finds damage; whoever could forge a file could forge the check too. */
  readonly crc?: number;
  readonly executable?: boolean;
  /** Inside an executable: from the marker's first byte. */
  readonly offset?: number;
  /** For a reel beside a web player: the folder of the scripts that hold it. No file has its `path`. */
  readonly scripts?: string;
}

/** Everything that a start script knows. */
export interface Contents {
  /** What the viewer sees it called. */
  readonly name: string;
  readonly version: string;
  /** For a publisher's player, in hex. Beside a web page, which a host may serve, it has only its own titles' keys. */
  readonly publisher?: {
    readonly fingerprint: string;
    readonly playerKey?: string;
    readonly titleKeys?: Readonly<Record<string, string>>;
  };
  /** The folder of the reels and extras, from that of the program's launcher. */
  readonly shared: string;
  /** The SHA-256 of the code. Its CRC would need a module that is slow to load. */
  readonly codeHash: string;
  /** The program's own files. */
  readonly own: readonly Entry[];
  readonly reels: readonly Entry[];
  /** The publisher's programs and pages. */
  readonly extras: readonly Entry[];
  /** Text that can be printed. */
  readonly licences: readonly Entry[];
  /** In an executable, the entries follow this text, which stands at a multiple of `BLOCK_BYTES`. */
  readonly marker?: string;
}

/** The parts of an executable start at multiples of this, where `dd` and the start script find them quickly. */
export const BLOCK_BYTES = 256 * 1024;

/** The folder of the program's own files. */
export const PLAYER_FOLDER = "player";
/** The small script that the runtime starts. */
export const START_SCRIPT = `${PLAYER_FOLDER}/start.js`;
/** The bundled program, which the start script checks and runs. */
export const CODE = `${PLAYER_FOLDER}/bioscope.js`;
/** What parts the pieces of that code. Minified code holds no such character. */
export const PIECE_MARK = "\0";
/** node-av's addon, with FFmpeg inside. */
export const DECODER = `${PLAYER_FOLDER}/decoder.node`;
/** Where SDL2 and what it needs are. */
export const LIBRARY_FOLDER = `${PLAYER_FOLDER}/lib`;
/** The name of the carried SDL2 on each system. */
export const SDL_NAMES = { linux: "libSDL2-2.0.so.0", darwin: "libSDL2-2.0.0.dylib", windows: "SDL2.dll" } as const;
/** Without locale data, libX11 gives a window no title and shows no dialog. */
export const X11_LOCALES = { system: "/usr/share/X11/locale", carried: `${LIBRARY_FOLDER}/locale` } as const;
