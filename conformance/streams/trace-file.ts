import { Trace, type TraceStep } from "../../engine/adaptive/load/trace.ts";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { readText } from "../../platform/files/text.ts";

/** Each line of a Mahimahi trace is a millisecond at which one packet can be delivered. */
const PACKET_BITS = 1500 * 8;

function mahimahiSteps(text: string): TraceStep[] {
  const steps: { duration_ms: number; packets: number }[] = [];
  let [reachedMs, atZero] = [0, 0];
  text.split(/\r\n?|\n/).forEach((raw, index) => {
    const line = raw.replace(/#.*/, "").trim();
    if (!line) return;
    const atMs = /^\d+(\.\d+)?$/.test(line) ? Number(line) : NaN;
    if (!(atMs >= reachedMs)) {
      throw new Error(`line ${index + 1} is not a time in milliseconds, at or after the one before.`);
    }
    if (atMs === 0) atZero++;
    else if (atMs === reachedMs) steps.at(-1)!.packets++;
    else steps.push({ duration_ms: atMs - reachedMs, packets: 1 });
    reachedMs = atMs;
  });
  // The trace loops, so its moment 0 is also its last.
  if (steps.length > 0) steps.at(-1)!.packets += atZero;
  return steps.map(({ duration_ms, packets }) => ({
    duration_ms,
    bandwidth_kbps: packets * PACKET_BITS / duration_ms,
    latency_ms: 0,
  }));
}

async function sabreSteps(text: string, name: string): Promise<TraceStep[]> {
  const [{ parseJsonc }, { z }] = await Promise.all([import("../../platform/files/jsonc.ts"), import("zod")]);
  const amount = z.number().nonnegative();
  const step = z.object({ duration_ms: amount, bandwidth_kbps: amount, latency_ms: amount.default(0) });
  return parseJsonc(text, name, z.array(step), "invalid-trace").value;
}

/** The steps of a trace in Sabre's JSON or Mahimahi's lines. `name` is what messages call it. */
export async function parseTrace(text: string, name: string): Promise<TraceStep[]> {
  const json = /^\s*[[{/]/.test(text) ? await sabreSteps(text, name) : undefined;
  try {
    const steps = json ?? mahimahiSteps(text);
    new Trace(steps);
    return steps;
  } catch (error) {
    throw new BioscopeError("usage", "invalid-trace", `${name}: ${messageOf(error)}`);
  }
}

/** Reads a trace's file. */
export async function readTrace(path: string): Promise<TraceStep[]> {
  return await parseTrace((await readText(path)).text, path);
}
