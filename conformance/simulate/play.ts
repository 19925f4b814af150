import type { AbrRule } from "../../engine/adaptive/abr/rule.ts";
import { asBioscopeError, messageOf } from "../../engine/errors.ts";
import type { Frame } from "../../engine/decode/frame.ts";
import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { Playback } from "../../engine/playback/playback.ts";
import type { Renderer } from "../../engine/output/renderer.ts";
import type { Report } from "../../engine/playback/report.ts";
import { type FrameFate, Statistics } from "../../engine/playback/statistics.ts";
import type { Input } from "../../engine/source/source.ts";
import { toSource } from "../../engine/source/to-source.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import { VirtualClock } from "../../engine/sync/virtual-clock.ts";
import { makeTestClip } from "../../engine/encode/test-clip.ts";
import { runScript } from "../timed-actions/run.ts";
import type { Plan } from "../plan.ts";
import type { Failure, Observed } from "../result.ts";
import { simulatedKeys } from "./keys.ts";
import { HashingAudio, simulatedDecoding, simulatedRenderer } from "./outputs.ts";
import { seeded } from "./random.ts";
import { Recorder } from "./recorder.ts";
import { SimulatedSource } from "./source.ts";
import { type SimulatedStream, simulatedStream } from "./stream.ts";

/** Parts of your own for a case to use. The case disposes them. */
export interface CaseParts {
  /** Gets every frame. Its real time does not count on the virtual clock; `work.sleep` does. */
  renderer?: Renderer;
  /** Is played in place of the case's `input`. */
  input?: Input;
  /** Is asked for the keys that the case does not have. */
  keys?: KeyProvider;
  /** Adapts HLS and DASH, in place of the case's `abr`. */
  abr?: AbrRule;
}

/** Is told of each frame that is shown or dropped. */
export interface FrameWatcher {
  addFrame(frame: Frame, fate: FrameFate, clockSeconds: number): void;
}

/** The last clip that was generated: the cases of a suite tend to share one. */
let lastClip: { recipe: string; bytes: Uint8Array } | undefined;

async function inputOf(
  { input, conditions, seed, headers }: Plan,
  own: Input | undefined,
  stream: SimulatedStream,
): Promise<Input> {
  if (own === undefined && typeof input === "object") {
    const recipe = JSON.stringify(input);
    if (lastClip?.recipe !== recipe) lastClip = { recipe, bytes: await makeTestClip(input.generate) };
    own = lastClip.bytes;
  }
  own ??= input as string;
  if (!conditions.source || stream.coversSource) return own;
  return new SimulatedSource(toSource(own, { headers }), conditions.source, seeded(seed, "source"));
}

/** Plays until the script is done and playback has stopped. A pause that the script leaves ends it. */
async function playOut(
  playback: Playback,
  { script }: Plan,
  actions: typeof import("../timed-actions/actions.ts") | undefined,
  clock: Clock,
  signal: AbortSignal,
): Promise<Failure[]> {
  const quit = new AbortController();
  await playback.play();
  try {
    await runScript(script, clock, AbortSignal.any([signal, quit.signal]), (action) => {
      if (action.do === "quit") quit.abort();
      return actions!.perform(action, playback);
    });
  } catch (error) {
    return [{ check: "script", message: `The script failed: ${messageOf(error)}` }];
  }
  if (!playback.paused) await playback.finished;
  return [];
}

/** Plays a case on a virtual clock, under its conditions. Rejects only when the signal is aborted. */
export async function playCase(
  plan: Plan,
  parts: CaseParts,
  watcher: FrameWatcher,
  signal: AbortSignal,
): Promise<{ observed: Observed; failures: Failure[] }> {
  // Actions come with their schema, which takes longer to load than a short case takes to run. Loaded after opening,
  // they would race with the first reads.
  const actions = plan.script.length > 0 ? await import("../timed-actions/actions.ts") : undefined;
  const clock = new VirtualClock();
  const recorder = new Recorder(clock);
  const audio = new HashingAudio(plan);
  const renderer = simulatedRenderer(plan, parts.renderer);
  let failures: Failure[] = [];
  let report: Report;
  try {
    const giveUp = async (error: unknown): Promise<never> => {
      await renderer.dispose?.();
      throw error;
    };
    const stream = await simulatedStream(plan, parts, signal).catch(giveUp);
    const input = await inputOf(plan, parts.input, stream).catch(giveUp);
    await using playback = await Playback.open(input, {
      ...stream.options,
      ...simulatedKeys(plan, parts.keys),
      title: plan.title,
      publisher: plan.publisher,
      startSeconds: plan.start,
      playbackRate: plan.speed,
      maxFrames: plan.maxFrames,
      videoStream: plan.videoStream,
      audioStream: plan.audioStream,
      bitexact: plan.bitexact,
      // With more, timing and the repair of damaged frames would depend on the machine.
      decodeThreads: 1,
      decodeCostSeconds: simulatedDecoding(plan),
      // A frame that is never decoded has no hash.
      skipWhenLate: !plan.hashList && !plan.expect.digest,
      clock,
      signal,
      renderer,
      audio,
      onFrame(frame, fate) {
        recorder.addFrame(fate);
        watcher.addFrame(frame, fate, clock.now());
      },
    });
    recorder.follow(playback, stream.options.network);
    failures = await playOut(playback, plan, actions, clock, signal);
    await playback.dispose();
    report = playback.report;
    failures.push(...stream.failures(report));
  } catch (cause) {
    const error = asBioscopeError(cause, "failed", "internal", "Playback failed");
    report = new Statistics(clock).report(
      error.kind === "locked" ? "locked" : "failed",
      renderer.name ?? "custom",
      0,
      error,
    );
  }
  signal.throwIfAborted();
  return { observed: { report, audioMd5: audio.md5(), ...recorder.finish() }, failures };
}
