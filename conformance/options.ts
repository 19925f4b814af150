/** What a suite and a single case have in common in how they are run. */
export interface RunOptions {
  /** Write the goldens of the cases that pass, and compare with none. */
  record?: boolean;
  /** The folder of the goldens. The default is `NAME.goldens` beside a suite file, or `goldens` in a media folder. */
  goldens?: string;
  /** The folder for pictures of wrong frames. The default is `conform-failures`. */
  failures?: string;
  /** The real time that each case may take, in place of its own `timeLimit`. */
  timeLimitSeconds?: number;
  /** An identity's `ownerKey` or `playerKey`, for cases with `asPublisher` and for the reels of a folder. */
  reelKey?: Uint8Array;
  /** Lets a manifest on the disc name URLs, in the cases that do not say. */
  allowNetwork?: boolean;
  /** Aborting it ends every case, and makes the run reject. */
  signal?: AbortSignal;
}
