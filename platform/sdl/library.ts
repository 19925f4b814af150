import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { distrustWorkingFolder } from "../windows/process.ts";
import { SdlError } from "./error.ts";
import { SDL3_NAMES, SDL_RELEASE } from "./release.ts";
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
  windows: { names: [], fix: `Get ${SDL_RELEASE.url} and put its SDL2.dll in a folder on PATH` },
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

/** sdl2-compat opens SDL3 by name as it loads, and aborts the process if that fails. One that is loaded is found. */
function loadSdl3Beside(path: string): void {
  const beside = join(dirname(path), SDL3_NAMES[Deno.build.os as keyof typeof SDL3_NAMES] ?? SDL3_NAMES.linux);
  const mayRead = Deno.permissions.querySync({ name: "read", path: beside }).state === "granted";
  if (mayRead && existsSync(beside)) helpers.set(beside, openCarried(beside, {}));
}

/** By a bare name Windows would also take a library from the working folder, so there we search by full paths. */
function windowsPlaces(): string[] {
  const folders = [dirname(Deno.execPath()), ...environment("PATH")?.replaceAll('"', "").split(";") ?? []];
  return folders.filter((folder) => isAbsolute(folder)).map((folder) => join(folder, "SDL2.dll"));
}

/** Where SDL2 may be, in order. A Unix system's own fits its desktop and sound server better than a carried one. */
function places(names: readonly string[], own: readonly (string | undefined)[]): string[] {
  const [chosen, carried] = own;
  const all = Deno.build.os === "windows" ? [chosen, carried, ...windowsPlaces()] : [chosen, ...names, carried];
  return all.filter((place) => place !== undefined);
}

function load(): Sdl {
  const { names, fix } = SYSTEMS[Deno.build.os] ?? UNIX;
  const own = ["BIOSCOPE_SDL", "BIOSCOPE_CARRIED_SDL"].map(environment).map((path) =>
    path && (Deno.build.os === "windows" ? resolve(path.replaceAll('"', "")) : path)
  );
  const reasons = new Map<string | undefined, string>();
  for (const place of places(names, own)) {
    try {
      if (Deno.build.os === "windows") distrustWorkingFolder();
      if (!own.includes(place)) return Deno.dlopen(place, SYMBOLS).symbols;
      loadSdl3Beside(place);
      return openCarried(place, SYMBOLS).symbols;
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) {
        throw new SdlError("no-sdl2", "SDL2 may not be loaded. Run Deno with --allow-ffi.");
      }
      const reason = (error as Error).message.replace("Could not open library: ", "").replace(/\s+/g, " ").trim();
      reasons.set(place, own.includes(place) && !reason.includes(place) ? `${place}: ${reason}` : reason);
    }
  }
  const reason = [...own, ...names].map((place) => reasons.get(place)).find(Boolean) ?? "there is no SDL2.dll";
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

/** Reads a text that SDL has made for us, and frees it. */
export function takeText(pointer: Deno.PointerValue): string {
  try {
    return textAt(pointer);
  } finally {
    sdl().SDL_free(pointer);
  }
}
