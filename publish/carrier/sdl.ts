// Chooses the SDL2 to carry, and finds what it needs.
import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { SDL3_NAMES, SDL_RELEASE, type SdlRelease } from "../../platform/sdl/release.ts";
import { parseBinary } from "./binary.ts";
import { LIBRARY_FOLDER, SDL_NAMES, X11_LOCALES } from "./contents.ts";
import { elfNeeds } from "./elf.ts";
import { copied, type Item, made } from "./item.ts";
import type { Fetching } from "./packages.ts";
import { peArch } from "./pe.ts";
import { releaseZip } from "./sdl-download.ts";
import { isThisMachine, type Target } from "./targets.ts";

/** Every system that runs Deno has these, and they must match its loader. */
const BASE_LIBRARY = /^(ld-linux.*|lib(c|m|mvec|dl|rt|pthread|resolv|util|gcc_s))\.so/;
const MACH_O = /^(cffaedfe|cafebabe)/;
const LARGEST_SDL_BYTES = 64 * 1024 * 1024;

function systemFolders(target: Target): string[] {
  if (target.os === "linux") {
    return [`/usr/lib/${target.arch}-linux-gnu`, `/lib/${target.arch}-linux-gnu`, "/usr/lib64", "/usr/lib"]
      .concat("/usr/local/lib");
  }
  const isThisMac = target.os === "darwin" && isThisMachine(target);
  return isThisMac ? ["/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"] : [];
}

function fits(path: string, { os, arch }: Target): boolean {
  if (os === "darwin") return parseBinary(path, (read) => MACH_O.test(read(0, 4).toString("hex"))) ?? false;
  return (os === "linux" ? elfNeeds(path)?.arch : peArch(path)) === arch;
}

function find(name: string, folders: readonly string[], target: Target): string | undefined {
  return folders.map((folder) => join(folder, name)).find((path) => fits(path, target));
}

/**
 * The libraries that Linux libraries need, directly or not, by name. Undefined for one that cannot be found. They may lie
 * in an unpacked root of another system, under which the absolute folders that they name are then looked for.
 */
function dependencies(paths: readonly string[], target: Target): Map<string, string | undefined> {
  const home = dirname(resolve(paths[0]));
  const root = home.replace(/([\\/]usr)?[\\/]lib(64)?([\\/][\w-]+-linux-gnu)?$/, "");
  const found = new Map<string, string | undefined>();
  const visit = (path: string): void => {
    const { libraries = [], folders = [] } = elfNeeds(path) ?? {};
    const own = folders.map((folder) => folder.replace(/\$\{?ORIGIN\}?/, () => dirname(path)));
    const rooted = [...own, ...systemFolders(target)].map((folder) => root + folder);
    const places = [home, ...own.map((one) => join(home, basename(one))), ...rooted, ...own, ...systemFolders(target)];
    for (const name of libraries) {
      if (BASE_LIBRARY.test(name) || found.has(name)) continue;
      const place = find(name, places, target);
      found.set(name, place);
      if (place) visit(place);
    }
  };
  paths.forEach(visit);
  return found;
}

/** The least locale data that libX11 works with. */
export function localeItems(libraries: readonly Item[]): Item[] {
  const source = `${X11_LOCALES.system}/C/XLC_LOCALE`;
  if (!libraries.some(({ path }) => path.includes("/libX11.")) || !existsSync(source)) return [];
  return [
    made(`${X11_LOCALES.carried}/locale.dir`, "sdl", "C/XLC_LOCALE: C\n"),
    made(`${X11_LOCALES.carried}/locale.alias`, "sdl", "POSIX: C\nC.UTF-8: C\n"),
    copied(`${X11_LOCALES.carried}/C/XLC_LOCALE`, "sdl", source),
  ];
}

/** sdl2-compat does not link SDL3 but opens it, and aborts without it. Undefined for SDL2 itself. */
function sdl3For(path: string, target: Target): string | undefined {
  if (!readFileSync(path).includes(Buffer.from("sdl2-compat"))) return undefined;
  const name = SDL3_NAMES[target.os];
  const found = find(name, [dirname(path), dirname(Deno.realPathSync(path)), ...systemFolders(target)], target);
  if (found) return found;
  const message = `${path} is sdl2-compat, which cannot run without SDL3. Put ${name} beside it.`;
  throw new BioscopeError("input", "not-found", message);
}

/** Takes `SDL2.dll` out of a zip, and gives its path. */
async function unzipped(zip: Uint8Array, scratch: string): Promise<string> {
  const { unzipSync } = await import("fflate");
  const wanted = [SDL_NAMES.windows, SDL3_NAMES.windows] as string[];
  const files = unzipSync(zip, {
    filter: ({ name, originalSize }) => wanted.includes(name) && originalSize <= LARGEST_SDL_BYTES,
  });
  if (!files[SDL_NAMES.windows]) throw new Error(`it has no ${SDL_NAMES.windows} at its top`);
  const folder = await Deno.makeTempDir({ dir: scratch });
  for (const [name, bytes] of Object.entries(files)) await Deno.writeFile(join(folder, name), bytes);
  return join(folder, SDL_NAMES.windows);
}

async function givenSdl(path: string, target: Target, scratch: string): Promise<string> {
  const name = SDL_NAMES[target.os];
  const { bytes } = copied(name, "sdl", path);
  if (!Deno.statSync(path).isFile || bytes > LARGEST_SDL_BYTES) {
    throw new BioscopeError("usage", "not-a-file", `${path} is not a library's file. Give --sdl the ${name} itself.`);
  }
  if (target.os !== "windows" || !/\.zip$/i.test(path)) return path;
  return await unzipped(await Deno.readFile(path), scratch).catch((cause) => {
    throw new BioscopeError("input", "not-found", `${path} is not SDL's release: ${messageOf(cause)}.`, { cause });
  });
}

/** SDL's release for Windows, and otherwise this system's library. It warns if there is none. */
async function defaultSdl(target: Target, build: Fetching, release: SdlRelease): Promise<string | undefined> {
  const name = SDL_NAMES[target.os];
  let advice = `Name a ${name} with --sdl.`;
  if (target.os === "windows" && target.arch === "x86_64") {
    try {
      return await unzipped(await releaseZip(release, build.onNotice), build.scratch);
    } catch (error) {
      const reason = messageOf((error as Error).cause ?? error).split("\n")[0];
      advice = `It could not be downloaded (${reason}). Get ${release.url} and name it, or its ${name}, with --sdl.`;
    }
  }
  const path = find(name, systemFolders(target), target);
  if (!path) build.onNotice(`No SDL2 is carried, so a viewer who has none gets no window and no sound. ${advice}`);
  return path;
}

/** SDL2 for a target, first, and what it needs. `given` is the publisher's choice. */
export async function sdlItems(
  target: Target,
  given: string | undefined,
  build: Fetching,
  release = SDL_RELEASE,
): Promise<Item[]> {
  const path =
    await (given === undefined ? defaultSdl(target, build, release) : givenSdl(given, target, build.scratch));
  if (path === undefined) return [];
  const carried = (name: string, source: string): Item => copied(`${LIBRARY_FOLDER}/${name}`, "sdl", source);
  const items = [carried(SDL_NAMES[target.os], path)];
  if (!fits(path, target)) {
    const doubt = `${basename(given ?? path)} does not look like a library for ${target.label}.`;
    build.onNotice(`${doubt} If it is none, no window will open.`);
    return items;
  }
  const sdl3 = sdl3For(path, target);
  if (sdl3) items.push(carried(SDL3_NAMES[target.os], sdl3));
  const needed = [...dependencies(sdl3 ? [path, sdl3] : [path], target)];
  const missing = needed.filter(([, place]) => !place).map(([name]) => name).join(", ");
  if (missing) {
    build.onNotice(`SDL2 needs ${missing}, which the viewer must have. To carry them, put them beside ${path}.`);
  }
  return [...items, ...needed.flatMap(([name, place]) => place ? carried(name, place) : [])];
}
