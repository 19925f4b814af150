import { NullAudio } from "../../audio/null.ts";
import type { AudioOutput } from "../../engine/output/audio-output.ts";
import { BioscopeError } from "../../engine/errors.ts";
import type { Display } from "../../renderers/display.ts";
import type { PlayFlags } from "./flags.ts";

/** The display that the flags ask for; undefined for the null renderer. */
export async function openDisplay(
  flags: PlayFlags,
  title: string,
  onNotice: (text: string) => void,
): Promise<Display | undefined> {
  if (flags.renderer === "null") return undefined;
  const { chooseRenderer } = await import("../../renderers/choose.ts");
  return chooseRenderer(flags.renderer, {
    title,
    fullscreen: flags.fullscreen && !flags.window,
    size: flags.size,
    scaler: flags.scaler,
    terminal: {
      graphics: flags.terminalGraphics,
      // A report that a program reads must not have pictures in it.
      output: flags.renderer === "terminal" && flags.report === "-" && !Deno.stdout.isTerminal()
        ? Deno.stderr
        : Deno.stdout,
      ownSignals: ["SIGINT", "SIGTERM", "SIGHUP"],
    },
    onNotice,
  });
}

/** The audio output that the flags ask for; undefined for none. */
export async function openAudio(flags: PlayFlags, onNotice: (text: string) => void): Promise<AudioOutput | undefined> {
  const { audio: choice, audioFile, clock, force } = flags;
  const clash = (message: string): BioscopeError => new BioscopeError("usage", "flags-clash", message);
  if (choice === "none") {
    if (audioFile) throw clash("--audio-file needs sound, and --audio none decodes none. Use --audio null.");
    return undefined;
  }
  if (choice === "sdl2" && clock === "virtual") {
    throw clash("A real device cannot follow --clock virtual. Use --audio null.");
  }
  const simulated = choice === "null" || clock === "virtual";
  const device = simulated
    ? undefined
    : await (await import("../../audio/choose.ts")).chooseAudio(choice, { onNotice });
  const through = device ?? new NullAudio();
  return audioFile ? new (await import("../../audio/wav.ts")).WavAudio(audioFile, { through, force }) : through;
}
