import type { PlayerApi } from "../../core/api.ts";
import { loadReelFonts, type ReelFont } from "../../core/fonts.ts";
import { Font, useFonts } from "./fonts.ts";

/** The fonts of a player's reels, which draw until this is disposed. */
export interface ReelFonts extends Disposable {
  readonly files: readonly ReelFont[];
}

/** Reads the fonts that a player's reels carry, and puts them to use. */
export async function useReelFonts(player: Pick<PlayerApi, "playlist" | "warn">): Promise<ReelFonts> {
  const loaded = await loadReelFonts(player, (file) => ({ file, font: new Font(file.bytes) }));
  const fonts = (reserve: boolean): Font[] =>
    loaded.filter(({ file }) => !!file.reserve === reserve).map(({ font }) => font);
  return { files: loaded.map(({ file }) => file), ...useFonts({ named: fonts(false), reserve: fonts(true) }) };
}
