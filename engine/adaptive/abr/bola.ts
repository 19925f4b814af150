import { sustainable, utilitiesOf } from "./estimate.ts";
import type { AbrRule, AbrState } from "./rule.ts";

/** The paper's γp: what avoiding a rebuffer is worth, beside the utility of a bit rate. */
const REBUFFER_WEIGHT = 5;
const LEAST_BUFFER_SEGMENTS = 3;

/** For each rendition, the buffer level at which fetching it stops being worth while. */
function levelsOf(state: AbrState): number[] {
  const { maxBufferSeconds, segmentSeconds, fetchedSeconds, remainingSeconds } = state;
  // The target is smaller near the start and the end, so that neither is spent on low renditions.
  const nearEndSeconds = Math.max(
    Math.min(fetchedSeconds, remainingSeconds) / 2,
    LEAST_BUFFER_SEGMENTS * segmentSeconds,
  );
  const roomSeconds = Math.max(Math.min(maxBufferSeconds, nearEndSeconds) - segmentSeconds, segmentSeconds / 2);
  const utilities = utilitiesOf(state);
  return utilities.map((utility) => roomSeconds * (utility + REBUFFER_WEIGHT) / (utilities.at(-1)! + REBUFFER_WEIGHT));
}

function bestOf(scores: readonly number[]): number {
  return scores.indexOf(Math.max(...scores));
}

/** BOLA (Spiteri, Urgaonkar and Sitaraman, 2016), which goes by the buffer's level. This is its variant BOLA-U. */
export const bolaRule: AbrRule = {
  choose(state) {
    const { renditions, bufferSeconds, current = 0, throughput = 0 } = state;
    const best = bestOf(
      levelsOf(state).map((level, index) => (level - bufferSeconds) / (renditions[index].bandwidth || 1)),
    );
    // It climbs at most one rung above what the network carries.
    const carried = sustainable(state, throughput);
    return best <= Math.max(current, carried) ? best : Math.max(current, carried + 1);
  },

  abandon(state, { rendition, bytes, totalBytes }) {
    const { renditions, bufferSeconds } = state;
    const [levels, leftBytes] = [levelsOf(state), totalBytes - bytes];
    if (bytes === 0 || levels[rendition] < bufferSeconds) return undefined;
    return bestOf(
      levels.slice(0, rendition + 1).map((level, index) => {
        if (index === rendition) return (level - bufferSeconds) / leftBytes;
        const otherBytes = totalBytes * renditions[index].bandwidth / renditions[rendition].bandwidth;
        return otherBytes < leftBytes ? (level - bufferSeconds) / otherBytes : -Infinity;
      }),
    );
  },
};
