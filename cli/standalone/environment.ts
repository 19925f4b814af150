import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Contents, LIBRARY_FOLDER, SDL_NAMES, X11_LOCALES } from "../../publish/carrier/contents.ts";

/** Graphics drivers would keep compiled shaders in the viewer's home. */
const NO_CACHES = { MESA_SHADER_CACHE_DISABLE: "true", __GL_SHADER_DISK_CACHE: "0" };

/** Without a place for a sound server's socket, PulseAudio's library makes one, in the home and in /tmp. */
function noSoundFolders(): Record<string, string> {
  const home = Deno.env.get("HOME") ?? "";
  const config = Deno.env.get("XDG_CONFIG_HOME") || join(home, ".config");
  const places = [Deno.env.get("XDG_RUNTIME_DIR") ?? "", join(config, "pulse"), join(home, ".pulse")];
  return places.some((place) => existsSync(place))
    ? {}
    : { PULSE_RUNTIME_PATH: "/dev/null/none", PULSE_LOG_SYSLOG: "1" };
}

/** Points to the carried libraries, and keeps a player from leaving anything. What the user has set stays. */
export function prepareEnvironment(root: string, { own, publisher }: Contents): void {
  const has = (start: string): boolean => own.some(({ path }) => path.startsWith(start));
  const sdl = `${LIBRARY_FOLDER}/${SDL_NAMES[Deno.build.os as keyof typeof SDL_NAMES]}`;
  const variables = {
    ...publisher && Deno.build.os === "linux" && { ...NO_CACHES, ...noSoundFolders() },
    ...has(sdl) && { BIOSCOPE_CARRIED_SDL: join(root, sdl) },
    ...has(X11_LOCALES.carried) && !existsSync(X11_LOCALES.system) && { XLOCALEDIR: join(root, X11_LOCALES.carried) },
  };
  for (const [name, value] of Object.entries(variables)) if (!Deno.env.get(name)) Deno.env.set(name, value);
}
