import { SdlError } from "./error.ts";
import { SYMBOLS } from "./symbols.ts";

type Sdl = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const SYSTEMS: Partial<Record<typeof Deno.build.os, { names: string[]; fix: string }>> = {
  darwin: {
    names: [
      "libSDL2-2.0.0.dylib",
      ...["/opt/homebrew", "/usr/local", "/opt/local"].map((prefix) => `${prefix}/lib/libSDL2-2.0.0.dylib`),
      "/Library/Frameworks/SDL2.framework/SDL2",
    ],
    fix: "Install it with `brew install sdl2`",
  },
  windows: { names: ["SDL2.dll"], fix: "Put SDL2.dll from libsdl.org in a folder on PATH" },
};
const UNIX = {
  names: ["libSDL2-2.0.so.0", "libSDL2.so"],
  fix: "Install it (Debian and Ubuntu: `apt install libsdl2-2.0-0`; Fedora: `dnf install SDL2`)",
};

let loaded: Sdl | undefined;

/** SDL's functions. The library loads on first use and stays: its threads and X11's hooks outlive any one user. */
export function sdl(): Sdl {
  return loaded ??= load();
}

/** The carried libraries that are loaded, by path. */
const helpers = new Map<string, unknown>();

/**
 * Loads a carried library. One that it needs and the system lacks is loaded from beside it, so that the system's own
 * X11, sound and graphics libraries are used wherever there are any. The loader names what it misses.
 */
function openCarried<S extends Deno.ForeignLibraryInterface>(path: string, symbols: S): Deno.DynamicLibrary<S> {
  while (true) {
    try {
      return Deno.dlopen(path, symbols);
    } catch (error) {
      const missing = /: (lib[^\s/:]+): cannot open shared object/.exec((error as Error).message)?.[1];
      const beside = missing && path.replace(/[^/]*$/, missing);
      if (!beside || beside === path || helpers.has(beside)) throw error;
      helpers.set(beside, undefined).set(beside, openCarried(beside, {}));
    }
  }
}

function load(): Sdl {
  const { names, fix } = SYSTEMS[Deno.build.os] ?? UNIX;
  const carried = environment("BIOSCOPE_SDL");
  let reason = "";
  for (const name of carried ? [...names, carried] : names) {
    try {
      return (name === carried ? openCarried(name, SYMBOLS) : Deno.dlopen(name, SYMBOLS)).symbols;
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) {
        throw new SdlError("no-sdl2", "SDL2 may not be loaded. Run Deno with --allow-ffi.");
      }
      if (!reason || name === carried) reason = (error as Error).message.replace("Could not open library: ", "");
    }
  }
  throw new SdlError("no-sdl2", `SDL2 could not be loaded (${reason}). ${fix}, or set BIOSCOPE_SDL to its path.`);
}

/** An environment variable; undefined where it is empty or may not be read. */
export function environment(name: string): string | undefined {
  if (Deno.permissions.querySync({ name: "env", variable: name }).state !== "granted") return undefined;
  return Deno.env.get(name) || undefined;
}

/** Text as C takes it. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text.replaceAll("\0", "")}\0`);
}

/** The text at a pointer. Bytes that are not UTF-8, as a clipboard may hold, become U+FFFD. */
export function textAt(pointer: Deno.PointerValue): string {
  if (!pointer) return "";
  const view = new Deno.UnsafePointerView(pointer);
  let length = 0;
  while (view.getUint8(length) !== 0) length++;
  return length === 0 ? "" : new TextDecoder().decode(view.getArrayBuffer(length));
}

/** Why SDL's last call failed. */
export function lastError(): string {
  return textAt(sdl().SDL_GetError()) || "no reason given";
}

/** Throws when a call returned a null pointer or a negative status. */
export function must<T extends number | Deno.PointerValue>(result: T, doing: string): NonNullable<T> {
  if (result === null || (typeof result === "number" && result < 0)) {
    throw new SdlError("sdl2-failed", `SDL2 could not ${doing}: ${lastError()}.`);
  }
  return result as NonNullable<T>;
}

/** Sets one of SDL's options. The environment variable of the same name wins. */
export function hint(name: string, value: string): void {
  sdl().SDL_SetHint(cString(name), cString(value));
}

const SUBSYSTEMS = { audio: 0x10, video: 0x20 } as const;

/** Starts a part of SDL, and tells whether it did. Each start that succeeds needs its `stopSubsystem`. */
export function startSubsystem(name: keyof typeof SUBSYSTEMS): boolean {
  // Otherwise SDL turns Ctrl-C into an event of its own, and the program's handler never runs.
  hint("SDL_NO_SIGNAL_HANDLERS", "1");
  return sdl().SDL_InitSubSystem(SUBSYSTEMS[name]) === 0;
}

/** Undoes one `startSubsystem`. */
export function stopSubsystem(name: keyof typeof SUBSYSTEMS): void {
  sdl().SDL_QuitSubSystem(SUBSYSTEMS[name]);
}

/** The library's major, minor and patch numbers. */
export function version(): Uint8Array {
  const numbers = new Uint8Array(3);
  sdl().SDL_GetVersion(numbers);
  return numbers;
}
