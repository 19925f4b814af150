import { messageOf } from "../../engine/errors.ts";
import { type CarriedFont, fontsOf } from "../../protocol/sections/fonts.ts";
import type { PlayerApi } from "./api.ts";
import { fileName } from "./file-name.ts";
import type { FontFile } from "./subtitles/caption.ts";

/** A reel's font, with its bytes. */
export type ReelFont = CarriedFont & FontFile;

/** The warning for a font that cannot be used. */
export function fontSkipped(name: string, cause: unknown): string {
  return `The font ${name} is skipped: ${messageOf(cause).replace(/\.$/, "")}.`;
}

/** Reads the fonts of a player's reels, and gives each to `load`. One that fails there is skipped with a warning. */
export async function loadReelFonts<Loaded>(
  player: Pick<PlayerApi, "playlist" | "warn">,
  load: (font: ReelFont) => Loaded | Promise<Loaded>,
): Promise<Loaded[]> {
  const loaded: Loaded[] = [];
  for (const reel of player.playlist.reels) {
    for (const font of fontsOf(reel, (message) => player.warn(message))) {
      const name = fileName(font.attachment);
      try {
        loaded.push(await load({ ...font, name, bytes: await reel.attachment(font.attachment) }));
      } catch (error) {
        player.warn(fontSkipped(name, error));
      }
    }
  }
  return loaded;
}
