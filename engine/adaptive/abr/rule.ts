/** One rung of a stream's ladder. */
export interface RenditionInfo {
  /** The bits a second that the manifest states, or 0 where it states none. */
  readonly bandwidth: number;
  /** The picture's width in pixels. Sound has none. */
  readonly width?: number;
  /** The picture's height in pixels. */
  readonly height?: number;
}

/** A segment's download, finished or given up. */
export interface Download {
  /** The index of its rendition. */
  readonly rendition: number;
  /** What has arrived. */
  readonly bytes: number;
  /** From the request to its first byte. */
  readonly latencySeconds: number;
  /** From its first byte on. */
  readonly transferSeconds: number;
}

/** A download that is under way. */
export interface DownloadProgress extends Download {
  /** Its whole size, as the server states it or else as the bit rate suggests. */
  readonly totalBytes: number;
}

/** All that a rule may go by. */
export interface AbrState {
  /** Lowest bit rate first. */
  readonly renditions: readonly RenditionInfo[];
  /** The index of the rendition that the last segment came from; undefined before the first. */
  readonly current: number | undefined;
  /** The media that has been fetched and not played yet. */
  readonly bufferSeconds: number;
  /** The most that there can be. Near a live edge that is less than the `bufferSeconds` option. */
  readonly maxBufferSeconds: number;
  /** How long a segment lasts. */
  readonly segmentSeconds: number;
  /** The media that has been fetched since the start or the last seek. */
  readonly fetchedSeconds: number;
  /** The media that is still to be fetched; Infinity for a live stream. */
  readonly remainingSeconds: number;
  /** A cautious estimate of the network's bits a second; undefined while nothing is known. */
  readonly throughput: number | undefined;
  /** An estimate of how long a request waits for its first byte. */
  readonly latencySeconds: number;
  /** The last downloads, up to 40, oldest first. */
  readonly downloads: readonly Download[];
}

/**
 * Decides which rendition each segment comes from. Its functions are pure: they keep no state and read no clock.
 *
 * @example
 * ```ts
 * import type { AbrRule } from "bioscope";
 *
 * const cautious: AbrRule = {
 *   choose: ({ renditions, throughput = 0 }) => renditions.findLastIndex(({ bandwidth }) => bandwidth < throughput / 2),
 * };
 * ```
 */
export interface AbrRule {
  /** Gives an index into `state.renditions`. One beyond the ladder counts as its nearest end. */
  choose(state: AbrState): number;
  /** Is asked several times a second during a download. To give it up, it gives the index of a lower rendition. */
  abandon?(state: AbrState, download: DownloadProgress): number | undefined;
}
