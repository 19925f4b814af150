import type { AudioOutput } from "../engine/output/audio-output.ts";
import { messageOf } from "../engine/errors.ts";

/** Opens the sound device. Where there is none, `auto` gives a notice and undefined, and `sdl2` throws. */
export async function chooseAudio(
  choice: "auto" | "sdl2",
  options: { onNotice(text: string): void },
): Promise<AudioOutput | undefined> {
  const { Sdl2Audio } = await import("./sdl2.ts");
  try {
    return new Sdl2Audio();
  } catch (error) {
    if (choice !== "auto") throw error;
    options.onNotice(`Playing without sound. ${messageOf(error)}`);
  }
}
