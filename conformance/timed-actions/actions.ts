import { z } from "zod";
import type { Playback } from "../../engine/playback/playback.ts";
import { RATE_LIMITS } from "../../engine/playback/options.ts";
import { timeSchema } from "../../platform/files/jsonc.ts";

/** The most actions in one script. */
export const MAX_ACTIONS = 100_000;

const at = timeSchema;

/** The actions that any playback understands. A player adds its own to the list. */
export const PLAYBACK_ACTIONS = [
  z.strictObject({ at, do: z.enum(["play", "pause", "mute", "unmute", "retry", "quit"]) }),
  z.strictObject({ at, do: z.literal("seek"), to: timeSchema }),
  z.strictObject({ at, do: z.literal("step"), by: z.literal([1, -1]).default(1) }),
  z.strictObject({ at, do: z.literal("volume"), to: z.number().min(0).max(1) }),
  z.strictObject({ at, do: z.enum(["rate", "speed"]), to: z.number().min(RATE_LIMITS[0]).max(RATE_LIMITS[1]) }),
  z.strictObject({ at, do: z.literal("loop"), to: z.boolean().default(true) }),
  z.strictObject({ at, do: z.literal("audioStream"), to: z.int().min(0) }),
] as const;

/** A script of those actions. */
export const scriptSchema = z.array(z.discriminatedUnion("do", PLAYBACK_ACTIONS)).max(MAX_ACTIONS);

/** One timed action. */
export type Action = z.output<typeof scriptSchema>[number];

/** What a script drives: a playback, or something that passes for one. */
export type Target = Pick<
  Playback,
  | "play"
  | "pause"
  | "seek"
  | "step"
  | "retry"
  | "muted"
  | "volume"
  | "playbackRate"
  | "loop"
  | "selectAudioStream"
  | "dispose"
>;

/** Carries out an action. The promise, where there is one, tells only of its failure: nothing need wait for it. */
export function perform(action: Action, playback: Target): unknown {
  switch (action.do) {
    case "play":
      return playback.play();
    case "pause":
      return playback.pause();
    case "mute":
    case "unmute":
      return playback.muted = action.do === "mute";
    case "retry":
      return playback.retry();
    case "quit":
      return playback.dispose();
    case "seek":
      return playback.seek(action.to);
    case "step":
      return playback.step(action.by);
    case "volume":
      return playback.volume = action.to;
    case "rate":
    case "speed":
      return playback.playbackRate = action.to;
    case "loop":
      return playback.loop = action.to;
    case "audioStream":
      return playback.selectAudioStream(action.to);
  }
}
