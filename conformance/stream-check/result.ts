/** What a finding is about. */
export type StreamCheckName =
  | "missing"
  | "damaged"
  | "key"
  | "gap"
  | "overlap"
  | "key-frame"
  | "alignment"
  | "duration"
  | "bit-rate"
  | "size"
  | "codec"
  | "drift";

/** Something that is wrong with a stream. */
export interface StreamFinding {
  /** What it is about. */
  readonly check: StreamCheckName;
  /** A `fault` would hurt a viewer. A `warning` breaks a rule that players bear with. */
  readonly severity: "fault" | "warning";
  /** The segment's path or URL, without secrets. Where a list of segments cannot be read, the rendition's name. */
  readonly segment: string;
  /** Where the manifest says that the segment starts. */
  readonly positionSeconds: number;
  /** In plain words. */
  readonly message: string;
}

/** What was found in one rendition. */
export interface RenditionCheck {
  /** Its playlist or its `id`, after its period's where there are several. */
  readonly name: string;
  /** What its track holds. */
  readonly kind: "video" | "audio" | "text";
  /** How many segments were looked at. */
  readonly segments: number;
  /** How many pictures were decoded. */
  readonly frames: number;
  /** How much sound was decoded. */
  readonly audioSeconds: number;
  /** In the order of the segments. */
  readonly findings: readonly StreamFinding[];
}

/** What `checkStream` found. */
export interface StreamCheck {
  /** The version of this format. */
  readonly version: 1;
  /** The manifest's path or URL, without secrets. */
  readonly manifest: string;
  /** Whether there is no fault. */
  readonly passed: boolean;
  /** In the manifest's order, with the lowest bit rate of each track first. */
  readonly renditions: readonly RenditionCheck[];
}
