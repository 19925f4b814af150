import { meanThroughput, sustainable, utilitiesOf } from "./estimate.ts";
import type { AbrRule, AbrState, Download } from "./rule.ts";

/** Worth is counted in utility for so many seconds of media. */
const UNIT_SECONDS = 3;
/** A rendition is judged by what holding it for so long would bring. */
const HORIZON_SECONDS = 9;
const HALF_LIFE_SECONDS = 2;
/** The network may turn out slower or faster than it has been. */
const SCENARIOS = [0.75, 1.35];
const SWITCH_COST = 0.8;
const ABANDON_COST = 0.4;
const STALL_COST_PER_SECOND = 3.5;
/** A buffer is worth the logarithm of its filling, times this. The floor keeps that finite for an empty one. */
const RESERVE_WORTH = 3.3;
const RESERVE_FLOOR = 0.17;
/** A buffer protects less and less in the last seconds of a title. */
const ENDING_SECONDS = 15;
/** A link is steady while so many downloads have differed by less than this. */
const STEADY_DOWNLOADS = 10;
const STEADY_SPREAD = 1.06;
/** A download is judged after so long. */
const GRACE_SECONDS = 0.7;

/** What it is worth to have so much in the buffer, with so much still to fetch. Below zero, playback has stalled. */
function worthOf(bufferSeconds: number, { maxBufferSeconds }: AbrState, remainingSeconds: number): number {
  const filling = Math.max(0, Math.min(1, bufferSeconds / maxBufferSeconds));
  const needed = Math.max(0, Math.min(1, remainingSeconds / ENDING_SECONDS));
  return RESERVE_WORTH * needed * Math.log(filling + RESERVE_FLOOR) +
    STALL_COST_PER_SECOND * Math.min(0, bufferSeconds);
}

function isSteady(downloads: readonly Download[]): boolean {
  const rates = downloads.slice(-STEADY_DOWNLOADS).map(({ bytes, transferSeconds }) => bytes / transferSeconds);
  return Math.max(...rates) < Math.min(...rates) * STEADY_SPREAD;
}

function bestOf(values: readonly number[]): number {
  return values.lastIndexOf(Math.max(...values));
}

/**
 * Looks a few segments ahead, and weighs each rendition's quality against the buffer that it would leave and the cost of
 * a switch. So it spends a full buffer to ride out a dip, where a rule that follows the network would switch twice.
 */
export const defaultRule: AbrRule = {
  choose(state) {
    const { renditions, current, downloads, bufferSeconds, segmentSeconds, latencySeconds, remainingSeconds } = state;
    if (downloads.length === 0) return sustainable(state, state.throughput ?? 0);
    const throughput = meanThroughput(downloads, HALF_LIFE_SECONDS);
    // The viewer is waiting.
    if (bufferSeconds === 0) return sustainable(state, throughput / 2);
    const count = Math.max(1, Math.min(HORIZON_SECONDS, remainingSeconds) / segmentSeconds);
    const fullSeconds = Math.max(state.maxBufferSeconds - segmentSeconds, bufferSeconds);
    const outlook = (fetchSeconds: number): number => {
      const lastRequestSeconds = Math.min(fullSeconds, bufferSeconds + (count - 1) * (segmentSeconds - fetchSeconds));
      return STALL_COST_PER_SECOND * Math.min(0, bufferSeconds - fetchSeconds) +
        worthOf(lastRequestSeconds - fetchSeconds, state, remainingSeconds - count * segmentSeconds);
    };
    // On a steady link, a rendition that it does not carry would only have to be left again.
    const highest = isSteady(downloads) ? Math.max(current ?? 0, sustainable(state, throughput)) : Infinity;
    return bestOf(
      utilitiesOf(state).slice(0, highest + 1).map((utility, index) => {
        const seconds = renditions[index].bandwidth * segmentSeconds / throughput;
        const worth = SCENARIOS.reduce((sum, factor) => sum + outlook(latencySeconds + seconds / factor), 0) /
          SCENARIOS.length;
        return utility * count * segmentSeconds / UNIT_SECONDS + worth - (index === current ? 0 : SWITCH_COST);
      }),
    );
  },

  abandon(state, { rendition, bytes, totalBytes, transferSeconds }) {
    if (transferSeconds < GRACE_SECONDS) return undefined;
    const { renditions, bufferSeconds, latencySeconds, segmentSeconds, remainingSeconds } = state;
    const bytesPerSecond = Math.max(1, bytes) / transferSeconds;
    return bestOf(
      utilitiesOf(state).slice(0, rendition + 1).map((utility, index) => {
        const seconds = index === rendition ? (totalBytes - bytes) / bytesPerSecond : latencySeconds +
          totalBytes * renditions[index].bandwidth / renditions[rendition].bandwidth / bytesPerSecond;
        const worth = worthOf(bufferSeconds - seconds, state, remainingSeconds - segmentSeconds);
        return utility * segmentSeconds / UNIT_SECONDS + worth - (index === rendition ? 0 : ABANDON_COST);
      }),
    );
  },
};
