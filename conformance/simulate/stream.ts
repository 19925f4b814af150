import type { AbrRule } from "../../engine/adaptive/abr/rule.ts";
import type { Loader } from "../../engine/adaptive/load/loader.ts";
import type { TraceStep } from "../../engine/adaptive/load/trace.ts";
import { manifestKindOf, manifestText } from "../../engine/demux/manifest-kind.ts";
import { BioscopeError } from "../../engine/errors.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { Report } from "../../engine/playback/report.ts";
import { type Input, readFully } from "../../engine/source/source.ts";
import { toSource } from "../../engine/source/to-source.ts";
import { type Clock, sleep } from "../../engine/sync/clock.ts";
import { realWork } from "../../engine/sync/real-clock.ts";
import type { Plan } from "../plan.ts";
import type { Failure } from "../result.ts";
import type { Conditions } from "../suite/conditions-schema.ts";
import { type Random, seeded } from "./random.ts";

const HEAD_BYTES = 64 * 1024;
/** What stands for "no limit" in a trace, which holds only finite numbers. */
const FASTEST_BITS_PER_SECOND = 1e10;
const LONGEST_MS = 1e10;

type SourceConditions = NonNullable<Conditions["source"]>;

/** What a case does to HLS and DASH. */
export interface SimulatedStream {
  readonly options: PlaybackOptions;
  /** `conditions.source` is a part of the options, and must not be put around the manifest's own bytes. */
  readonly coversSource: boolean;
  /** The conditions that had no effect on a playback. */
  failures(report: Report): Failure[];
}

/** Looks at an input that can be opened twice. */
async function leadsToManifest(input: Input | Plan["input"], { headers }: Plan, signal: AbortSignal): Promise<boolean> {
  if (typeof input !== "string" && !(input instanceof URL)) return false;
  if (!/^\s*(https?|file):/i.test(String(input)) && !(await Deno.stat(input).catch(() => undefined))?.isFile) {
    return false;
  }
  try {
    const [source, work] = [toSource(input, { headers }), realWork(signal)];
    await using _closing = { [Symbol.asyncDispose]: async () => await source.close?.() };
    await source.open?.(work);
    return manifestKindOf(manifestText(await readFully(source, 0, HEAD_BYTES, work))) !== undefined;
  } catch {
    return false;
  }
}

/** A source's bandwidth, latency and waiting outages as a trace, so that a stream's requests share them. */
function traceOf(
  { bitsPerSecond = FASTEST_BITS_PER_SECOND, latency = 0, outages = [] }: SourceConditions,
): TraceStep[] {
  const steps: TraceStep[] = [];
  let reachedMs = 0;
  const until = (ms: number, bandwidth_kbps: number): void => {
    if (ms > reachedMs) steps.push({ duration_ms: ms - reachedMs, bandwidth_kbps, latency_ms: latency * 1000 });
    reachedMs = Math.max(reachedMs, ms);
  };
  for (const { at, duration } of outages.filter(({ fail }) => !fail).toSorted((a, b) => a.at - b.at)) {
    until(at * 1000, bitsPerSecond / 1000);
    until((at + duration) * 1000, 0);
  }
  until(reachedMs + LONGEST_MS, bitsPerSecond / 1000);
  return steps;
}

/** The rest of a source's conditions: jitter, for each request, and outages that fail. */
function unreliable(
  origin: Loader,
  clock: Clock,
  { jitter = 0, outages = [] }: SourceConditions,
  random: Random,
): Loader {
  return {
    wallSeconds: () => origin.wallSeconds(),
    async load(request) {
      await sleep(clock, jitter * random(), request.signal);
      const now = clock.now();
      if (!outages.some(({ at, duration, fail }) => fail && now >= at && now < at + duration)) {
        return origin.load(request);
      }
      throw new BioscopeError("input", "outage", "The stream cannot be read: a simulated outage.");
    },
  };
}

/** Loads what the case's stream needs, and no more. `own` replaces the case's input or rule. */
export async function simulatedStream(
  plan: Plan,
  own: { input?: Input; abr?: AbrRule },
  signal: AbortSignal,
): Promise<SimulatedStream> {
  const { conditions, seed, trace } = plan;
  const source = conditions.source && await leadsToManifest(own.input ?? plan.input, plan, signal)
    ? conditions.source
    : undefined;
  const faults = conditions.faults && new (await import("../streams/faults.ts")).Faults(conditions.faults, seed);
  const live = conditions.live && await import("../streams/live-origin.ts");
  const wrapLoader = (origin: Loader, clock: Clock): Loader => {
    if (live) origin = new live.LiveOrigin(origin, clock, conditions.live!);
    if (faults) origin = faults.wrap(origin, clock);
    return source ? unreliable(origin, clock, source, seeded(seed, "source")) : origin;
  };
  const options: PlaybackOptions = {
    rendition: plan.rendition,
    abr: own.abr ?? (plan.abr ? await (await import("../streams/abr-module.ts")).loadRule(plan.abr) : undefined),
    bufferSeconds: plan.buffer,
    allowNetwork: plan.allowNetwork,
    headers: plan.headers,
    network: trace ?? (source && traceOf(source)),
    wrapLoader: faults || live || source ? wrapLoader : undefined,
  };
  const failures = ({ streaming, error }: Report): Failure[] => {
    if (streaming) return faults?.failures() ?? [];
    const idle = Object.entries({ network: trace, faults, live }).find(([, given]) => given)?.[0];
    if (!idle || error) return [];
    return [{ check: "conditions", message: `"${idle}" needs an HLS or DASH manifest. For a file, use "source".` }];
  };
  return { options, coversSource: source !== undefined, failures };
}
