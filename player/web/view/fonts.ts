/// <reference lib="dom" />
import type { PlayerApi } from "../../core/api.ts";
import { loadReelFonts } from "../../core/fonts.ts";

/** Sets an element's text in the fonts that a player's reels carry, until the player closes. */
export async function addReelFonts(player: PlayerApi, element: HTMLElement): Promise<void> {
  // A shadow tree can have no fonts of its own, so these names must be like no other on the page.
  const stem = `bioscope-${crypto.getRandomValues(new Uint32Array(1))[0]}`;
  const fonts = await loadReelFonts(player, async ({ bytes, reserve, bold, italic }) => {
    const look = { weight: bold ? "700" : "400", style: italic ? "italic" : "normal" };
    const role = reserve ? "reserve" : "carried";
    return { role, face: await new FontFace(`${stem}-${role}`, bytes as BufferSource, look).load() };
  });
  if (player.signal.aborted) return;
  // Of one family's faces, a browser tries the last first.
  for (const { role, face } of fonts.reverse()) {
    document.fonts.add(face);
    element.style.setProperty(`--${role}`, `${stem}-${role}`);
    player.signal.addEventListener("abort", () => document.fonts.delete(face));
  }
}
