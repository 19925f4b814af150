import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../../../platform/files/whole-output.ts";

/** A Linux desktop names the folder for downloads in the user's language, and notes that name in a file. */
function localDownloads(home: string): string | undefined {
  try {
    const text = Deno.readTextFileSync(
      join(Deno.env.get("XDG_CONFIG_HOME") || join(home, ".config"), "user-dirs.dirs"),
    );
    return /^XDG_DOWNLOAD_DIR="(.+)"/m.exec(text)?.[1].replace(/^\$HOME/, () => home);
  } catch {
    return undefined;
  }
}

/** Saves a private file where a viewer will find it, under a name that is free, and gives its path. */
export function saveForViewer(stem: string, extension: string, content: string | Uint8Array): string {
  const home = Deno.env.get("HOME") ?? Deno.env.get("USERPROFILE") ?? Deno.cwd();
  const folder =
    [localDownloads(home), join(home, "Downloads"), join(home, "Desktop")].find((path) => path && existsSync(path)) ??
      home;
  for (let copy = 1;; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? `-${copy}` : ""}.${extension}`);
    if (existsSync(path)) continue;
    writeWhole(path, content, { mode: 0o600 });
    return path;
  }
}
