import { z } from "zod";
import { RATE_LIMITS } from "../../engine/playback/options.ts";
import { timeSchema } from "../../platform/files/jsonc.ts";
import { scriptSchema } from "../timed-actions/actions.ts";
import { conditionsSchema } from "./conditions-schema.ts";
import { expectSchema } from "./expect-schema.ts";
import { MAX_CASES, MAX_NAME_CHARACTERS, MAX_RULES, MAX_TIME_LIMIT_SECONDS } from "./limits.ts";

const SUITE_VERSION = 1;

const name = z.string().min(1).max(MAX_NAME_CHARACTERS);
const secret = z.union([z.string().min(1), z.strictObject({ env: z.string().regex(/^\w+$/) })]);
const stream = z.int().min(0).nullable().optional();
const side = z.int().min(16).max(8192).optional();

const clip = z.strictObject({
  seconds: z.number().min(0.01).max(3600).optional().describe("The default is 2."),
  width: side.describe("The default is 320."),
  height: side.describe("The default is 180."),
  frameRate: z.number().min(0).max(240).optional().describe("The default is 30; 0 gives no picture."),
  toneHz: z.number().min(0).max(20_000).optional().describe("The default is 440; 0 gives no sound."),
});

const settings = {
  input: z.union([z.string().min(1), z.strictObject({ generate: clip })]).optional()
    .describe(
      "A media file, reel, or HLS or DASH manifest, from the suite's folder; a URL; or a test clip to generate.",
    ),
  title: z.int().min(1).optional().describe("The reel's title, from 1."),
  code: secret.optional().describe("The reel's unlock code, or the environment variable that holds it."),
  asPublisher: z.boolean().optional().describe("Unlock the reel with the identity that the run is given."),
  publisher: z.string().optional().describe("The fingerprint that must have signed the reel."),
  keys: z.array(secret).optional().describe("Common Encryption keys, each KID:KEY in hex."),
  start: timeSchema.optional().describe("Start with the frame that shows at this time."),
  speed: z.number().min(RATE_LIMITS[0]).max(RATE_LIMITS[1]).optional().describe("The playback rate."),
  maxFrames: z.int().min(1).optional().describe("End after so many frames."),
  videoStream: stream.describe("The index of the video stream, or null for none."),
  audioStream: stream.describe("The index of the audio stream, or null for none."),
  rendition: z.union([z.enum(["auto", "highest", "lowest"]), z.int().min(1)]).optional()
    .describe(
      "The rendition of HLS or DASH. A number counts from 1, lowest bit rate first. The default, auto, adapts.",
    ),
  abr: z.union([name, z.array(name).min(1).max(MAX_RULES)]).optional()
    .describe("The rule that adapts: default, bola, throughput, or a module's path. A list compares rules."),
  buffer: timeSchema.refine((seconds) => seconds >= 0.1, "expected at least 0.1 seconds").optional()
    .describe("The most media to fetch ahead."),
  allowNetwork: z.boolean().optional().describe("Lets a local manifest refer to URLs."),
  headers: z.record(z.string(), secret).optional().describe("HTTP headers for the input's origin, by name."),
  bitexact: z.boolean().optional().describe("FFmpeg's bit-exact decoding. The default is true."),
  script: scriptSchema.optional().describe("Timed actions. `at` counts on the clock from when playback begins."),
  seed: z.int().optional().describe("Decides all jitter and chance. The default is 1."),
  conditions: conditionsSchema.optional(),
  expect: expectSchema.optional(),
  timeLimit: timeSchema.refine(
    (seconds) => seconds > 0 && seconds <= MAX_TIME_LIMIT_SECONDS,
    `expected more than 0 and at most ${MAX_TIME_LIMIT_SECONDS} seconds`,
  ).optional().describe("The real time that the case may take. The default is 2 minutes."),
};

/** One case. */
export const caseSchema = z.strictObject({
  name: name.optional().describe("What reports call it. The default is its input."),
  ...settings,
});

/** A suite file. */
export const suiteSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(SUITE_VERSION, { error: `this Bioscope reads suites of version ${SUITE_VERSION}` }).optional(),
  name: name.optional().describe("What reports call it. The default is the file's name."),
  defaults: z.strictObject(settings).optional()
    .describe("What cases leave out. `conditions` and `expect` are merged key by key."),
  cases: z.array(caseSchema).min(1, "a suite needs at least one case").max(MAX_CASES),
}).meta({ title: "Bioscope conformance suite", description: "What `bioscope conform` runs." });

/** A case as it is written in a suite: its input, script, conditions and expectations. */
export type Case = z.input<typeof caseSchema>;

/** A suite as it is written in a file. */
export type Suite = z.input<typeof suiteSchema>;

/** A case with its times in seconds. */
export type CheckedCase = z.output<typeof caseSchema>;

/** The JSON Schema that is published as schemas/suite.schema.json. */
export function suiteJsonSchema(): unknown {
  return z.toJSONSchema(suiteSchema, { io: "input", target: "draft-7", unrepresentable: "any", reused: "ref" });
}
