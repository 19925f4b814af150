import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../../../platform/files/whole-output.ts";

/** Saves a private file where a viewer will find it, under a name that is free, and gives its path. */
export function saveForViewer(stem: string, extension: string, content: string | Uint8Array): string {
  const home = Deno.env.get("HOME") ?? Deno.env.get("USERPROFILE") ?? Deno.cwd();
  const folder = [join(home, "Downloads"), join(home, "Desktop")].find(existsSync) ?? home;
  for (let copy = 1;; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? `-${copy}` : ""}.${extension}`);
    if (existsSync(path)) continue;
    writeWhole(path, content, { mode: 0o600 });
    return path;
  }
}
