import { sustainable } from "./estimate.ts";
import type { AbrRule } from "./rule.ts";

const SAFETY = 0.9;
/** With little in the buffer, a segment must arrive within this share of it. */
const BUFFER_SHARE = 0.5;
/** A download is judged after so long, and given up if it would take so many times its segment's length. */
const GRACE_SECONDS = 0.5;
const LATE_FACTOR = 1.8;

/** Takes the highest rendition that the measured throughput carries. */
export const throughputRule: AbrRule = {
  choose(state) {
    const { renditions, throughput = 0, bufferSeconds, latencySeconds, segmentSeconds, fetchedSeconds } = state;
    const carried = sustainable(state, throughput * SAFETY);
    if (fetchedSeconds === 0 || throughput === Infinity) return carried;
    const safeBits = BUFFER_SHARE * (bufferSeconds - latencySeconds) * throughput;
    return Math.min(carried, renditions.findLastIndex(({ bandwidth }) => bandwidth * segmentSeconds <= safeBits));
  },

  abandon(state, { rendition, bytes, totalBytes, latencySeconds, transferSeconds }) {
    if (transferSeconds < GRACE_SECONDS) return undefined;
    const throughput = bytes * 8 / transferSeconds;
    if (latencySeconds + totalBytes * 8 / throughput <= LATE_FACTOR * state.segmentSeconds) return undefined;
    const lower = sustainable(state, throughput * SAFETY);
    const lowerBytes = totalBytes * state.renditions[lower].bandwidth / state.renditions[rendition].bandwidth;
    return lowerBytes < totalBytes - bytes ? lower : undefined;
  },
};
