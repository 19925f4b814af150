import type { AbrState, Download } from "./rule.ts";

/** A fast and a slow average. The more cautious of the two counts. */
const HALF_LIVES_SECONDS = [3, 8];
const SHORTEST_TRANSFER_SECONDS = 1e-6;
const LATENCY_SAMPLES = 5;
/** So many downloads are remembered. */
export const HISTORY = 40;

/** The bits a second of some downloads, each weighted by its time, with older ones fading. */
export function meanThroughput(downloads: readonly Download[], halfLifeSeconds: number): number {
  let [mean, weight] = [0, 0];
  for (const { bytes, transferSeconds } of downloads) {
    const seconds = Math.max(transferSeconds, SHORTEST_TRANSFER_SECONDS);
    const share = -Math.expm1(-Math.LN2 * seconds / halfLifeSeconds);
    mean += share * (bytes * 8 / seconds - mean);
    weight += share * (1 - weight);
  }
  return mean / weight;
}

/** What some downloads say about the network. */
export function estimate(downloads: readonly Download[]): Pick<AbrState, "throughput" | "latencySeconds"> {
  if (downloads.length === 0) return { throughput: undefined, latencySeconds: 0 };
  const recent = downloads.slice(-LATENCY_SAMPLES);
  return {
    throughput: Math.min(...HALF_LIVES_SECONDS.map((seconds) => meanThroughput(downloads, seconds))),
    latencySeconds: recent.reduce((sum, { latencySeconds }) => sum + latencySeconds, 0) / recent.length,
  };
}

/** The highest rendition whose segments arrive as fast as they play, at so many bits a second. */
export function sustainable({ renditions, segmentSeconds, latencySeconds }: AbrState, throughput: number): number {
  const fits = (bandwidth: number): boolean =>
    latencySeconds + segmentSeconds * bandwidth / throughput <= segmentSeconds;
  return Math.max(0, renditions.findLastIndex(({ bandwidth }) => fits(bandwidth)));
}

/** Each rendition's worth to a viewer: the logarithm of its bit rate over the lowest. */
export function utilitiesOf({ renditions }: AbrState): number[] {
  return renditions.map(({ bandwidth }) => Math.log(Math.max(1, bandwidth) / Math.max(1, renditions[0].bandwidth)));
}
