import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { Work } from "../../engine/sync/clock.ts";
import type { Plan } from "../plan.ts";
import { seeded } from "./random.ts";

/** The key of a reel's title, got from a second opening of the reel that no condition slows. */
async function titleKey(plan: Plan, title: number, { signal }: Work): Promise<Uint8Array | undefined> {
  const { Reel } = await import("../../engine/reel/reel.ts");
  await using reel = await Reel.open(plan.input as string, { signal });
  if (plan.reelKey) await reel.unlock(Uint8Array.fromHex(plan.reelKey));
  if (plan.code) await reel.unlock(plan.code);
  return reel.titleKey(title);
}

/** A case's keys, as late as its conditions say. `own` is asked for those that the case does not have. */
export function simulatedKeys(plan: Plan, own: KeyProvider | undefined): Pick<PlaybackOptions, "keys" | "code"> {
  const { keys: conditions } = plan.conditions;
  const unlocks = typeof plan.input === "string" && Boolean(plan.reelKey || (plan.code && conditions));
  // With no provider a reel is read synchronously, which is faster.
  if (!unlocks && !own && Object.keys(plan.keys).length === 0) return { code: plan.code };
  const { delay = 0, jitter = 0, availableAt = 0 } = conditions ?? {};
  const random = seeded(plan.seed, "keys");
  const getKey: KeyProvider["getKey"] = async (request, work) => {
    if (conditions) await work.sleep(delay + jitter * random());
    if (work.clock.now() < availableAt) return undefined;
    if (request.type === "cenc" && plan.keys[request.keyId]) return Uint8Array.fromHex(plan.keys[request.keyId]);
    const key = request.type === "title" && unlocks ? await titleKey(plan, request.title, work) : undefined;
    return key ?? own?.getKey(request, work);
  };
  return { keys: { getKey }, code: unlocks ? undefined : plan.code };
}
