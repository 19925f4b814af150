import { resolve } from "node:path";
import type { PlayerApi } from "../../core/api.ts";
import type { Host } from "../../core/ports/host.ts";
import { locate, openInBrowser, startProgram } from "./programs.ts";

/** No socket is opened to find out: a machine with no address of its own on any network is offline. */
function seemsOnline(): boolean {
  try {
    return Deno.networkInterfaces().some(({ address }) => !/^(127\.|169\.254\.|::1$|fe80:)/i.test(address));
  } catch {
    return true;
  }
}

/** The host port on Deno. Most runs need none of it, so its parts are loaded when they are first used. */
export function desktopHost(
  player: PlayerApi,
  stateFolder: string | undefined,
  carrierFolder: string | undefined,
): Host {
  const host: Host = {
    get language(): string {
      // On Linux, this list of languages comes before the locale, which is all that Deno looks at.
      return Deno.build.os === "linux" && Deno.env.get("LANGUAGE")?.split(":")[0] || navigator.language;
    },
    eventQueue: async (reelId) => (await import("./journal.ts")).eventQueueIn(stateFolder, reelId),
    takeSeat: async () => (await import("./seat.ts")).takeSeat(stateFolder, (message) => player.warn(message)),
    saveFile: async (...args) => (await import("./save-file.ts")).saveForViewer(...args),
    decodeText: async (bytes) => (await (await import("../../../platform/files/text.ts")).decodeText(bytes)).text,
    files: {
      absolute: (path) => resolve(path),
      subtitleFile: async (path) => (await import("./subtitle-files.ts")).fileSource(path),
      coverBeside: async (path) => (await import("./cover-file.ts")).coverBeside(path),
      subtitlesBeside: async (path) => (await import("./subtitle-files.ts")).besideFile(path),
    },
    fetch: (...args) => fetch(...args),
    seemsOnline,
    openControlPage: async (reel) =>
      (await import("../web-control/control-page.ts")).ControlPage.open(reel, player, host),
    openUrl: (url) => openInBrowser(url, player.interactive),
    locate: (file) => locate(file, carrierFolder),
    startProgram: (program) => startProgram(program, carrierFolder),
  };
  return host;
}
