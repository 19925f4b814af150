import type { TraceStep } from "../engine/adaptive/load/trace.ts";
import type { RenditionChoice } from "../engine/adaptive/streaming.ts";
import type { TestClipOptions } from "../engine/encode/test-clip.ts";
import type { Action } from "./timed-actions/actions.ts";
import type { Golden } from "./check/golden.ts";
import type { HashList } from "./check/hash-list.ts";
import type { Conditions } from "./suite/conditions-schema.ts";
import type { Expectations } from "./suite/expect-schema.ts";

/** A case with its defaults, secrets and files filled in. It is plain data, so that another process can run it. */
export interface Plan {
  name: string;
  /** A path or URL, or a clip to make. Undefined where code supplies the input. */
  input: string | { generate: TestClipOptions } | undefined;
  title?: number;
  code?: string;
  publisher?: string;
  /** The publisher's key for a reel, in hex. */
  reelKey?: string;
  /** Common Encryption keys in hex, by key ID. */
  keys: Record<string, string>;
  start?: number;
  speed?: number;
  maxFrames?: number;
  videoStream?: number | null;
  audioStream?: number | null;
  rendition?: RenditionChoice;
  /** A built-in rule's name, or a module's whole path. */
  abr?: string;
  buffer?: number;
  allowNetwork?: boolean;
  headers?: Record<string, string>;
  /** From `conditions.network`. */
  trace?: readonly TraceStep[];
  tracePath?: string;
  /** For one run of a case that compares rules: that case's name, and the rule as it spells it. */
  compared?: { name: string; rule: string };
  bitexact: boolean;
  script: Action[];
  seed: number;
  conditions: Conditions;
  expect: Expectations;
  /** From `frameHashes` or `framemd5`. */
  hashList?: HashList;
  golden?: Golden;
  /** Where its golden is, or would be. */
  goldenPath?: string;
  /** Make a golden, and do not compare with one. */
  record: boolean;
  /** The start of the path of a wrong frame's picture. */
  picturePath: string;
  timeLimitSeconds: number;
}
