/** How a playback went. On a virtual clock every figure is in virtual time. */
export interface Report {
  /** The version of this shape. */
  version: 1;
  /** How it ended. Until it has, `quit`: what it would be if it were disposed now. */
  outcome: "ended" | "quit" | "locked" | "failed";
  /** The renderer's name. */
  renderer: string;
  /** Where it is. */
  positionSeconds: number;
  /** From the call of `open` until the first frame was shown. */
  firstFrameMs: number;
  /** Frames that only lead up to a seek's target are not counted. `dropped` includes those `skipped` undecoded. */
  video: {
    decoded: number;
    presented: number;
    dropped: number;
    skipped: number;
    presentErrorMs: { p50: number; p99: number; max: number };
  };
  /** `seconds` counts decoded sound, not inserted silence. */
  audio: { seconds: number; underruns: number };
  /** The furthest that a frame was from the sound heard with it. */
  sync: { maxOffsetMs: number };
  /**
   * For HLS and DASH. Waiting before the first frame or after a seek is no rebuffer. `meanKbps` is the stated bit rate
   * of what was shown, averaged over media time. `bytes` counts all that was fetched.
   */
  streaming?: {
    startupSeconds: number;
    rebuffers: number;
    rebufferSeconds: number;
    switches: number;
    meanKbps: number;
    bytes: number;
  };
  /** Why it is locked or has failed. */
  error: { code: string; message: string } | null;
}
