import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { TraceStep } from "../../engine/adaptive/load/trace.ts";
import { type BioscopeError, messageOf } from "../../engine/errors.ts";
import { parseFingerprint } from "../../engine/reel/fingerprint.ts";
import { within } from "../../engine/util/numbers.ts";
import { parseCencKey } from "../../platform/files/cenc-key.ts";
import { findProjectFile, projectPath } from "../../platform/files/paths.ts";
import { readText } from "../../platform/files/text.ts";
import { parseGolden } from "../check/golden.ts";
import { parseFramemd5 } from "../check/hash-list.ts";
import type { RunOptions } from "../options.ts";
import type { Plan } from "../plan.ts";
import { findRule } from "./comparison.ts";
import { MAX_GOLDEN_BYTES, MAX_TIME_LIMIT_SECONDS } from "./limits.ts";
import type { CheckedCase } from "./schema.ts";

const TIME_LIMIT_SECONDS = 120;
const FAILURES_FOLDER = "conform-failures";
const LONGEST_STEM_CHARACTERS = 60;

/** Where a case stands in its suite. */
export interface CasePlace {
  name: string;
  /** The name of its golden and its pictures, with no extension. */
  stem: string;
  /** Its paths start from this file's folder. */
  suiteFile: string;
  /** The folder of the goldens, if there is one. */
  goldens: string | undefined;
  /** Where it is one run of a case that compares rules. */
  compared?: Plan["compared"];
  /** Blames one of its fields. */
  errorAt(path: (string | number)[], problem: string): BioscopeError;
}

/** A name as a file name. One that loses more than spaces and letter case gets a hash, to stay apart from others. */
export function stemOf(name: string): string {
  const spaced = name.normalize().toLowerCase().replace(/[\s,]+/g, "-");
  const plain = spaced.replace(/-*[^\p{L}\p{N}._-]+-*/gu, "-").replace(/^[.-]+|-+$/g, "");
  const stem = [...plain].slice(0, LONGEST_STEM_CHARACTERS).join("");
  if (stem === spaced) return stem;
  return `${stem || "case"}-${createHash("md5").update(spaced).digest("hex").slice(0, 8)}`;
}

function secretOf(secret: string | { env: string }): string {
  const value = typeof secret === "string" ? secret : Deno.env.get(secret.env);
  if (value) return value;
  throw new Error(`the environment variable ${(secret as { env: string }).env} is not set.`);
}

/** A missing input is no fault of the suite: the case fails, unless it expects just that. */
function inputPath(suiteFile: string, typed: string): string {
  if (/^\s*[a-z][a-z0-9+.-]+:\/\//i.test(typed)) return typed;
  try {
    return findProjectFile(suiteFile, typed);
  } catch {
    return projectPath(suiteFile, typed);
  }
}

async function parseFile<T>(path: string, parse: (text: string, name: string) => T): Promise<T> {
  return parse((await readText(path, MAX_GOLDEN_BYTES)).text, path);
}

async function goldenOf(
  { expect: { golden } = {} }: CheckedCase,
  { suiteFile, goldens, stem }: CasePlace,
  record: boolean,
): Promise<Pick<Plan, "golden" | "goldenPath">> {
  if (golden === false) return {};
  const goldenPath = typeof golden === "string"
    ? inputPath(suiteFile, golden)
    : goldens && join(goldens, `${stem}.txt`);
  if (!goldenPath) {
    if (golden || record) throw new Error("give the golden's path, or the folder of the goldens.");
    return {};
  }
  if (!existsSync(goldenPath)) return { goldenPath };
  if (!record) return { goldenPath, golden: await parseFile(goldenPath, parseGolden) };
  // A golden is replaced unasked, so its path must not name something else.
  const { text } = await readText(goldenPath, MAX_GOLDEN_BYTES);
  if (text.trim() === "" || /^bioscope golden /m.test(text)) return { goldenPath };
  throw new Error(`${goldenPath} is not a golden, and is not replaced.`);
}

function headerOf(name: string, secret: string | { env: string }): [string, string] {
  const header: [string, string] = [name, secretOf(secret)];
  try {
    new Headers([header]);
    return header;
  } catch {
    // The value is not repeated, as it may be a secret.
    throw new Error("not a valid HTTP header.");
  }
}

async function traceOf(
  { conditions: { network } = {} }: CheckedCase,
  suiteFile: string,
  traces: Map<string, TraceStep[]>,
): Promise<Pick<Plan, "trace" | "tracePath">> {
  if (network === undefined) return {};
  const { parseTrace, readTrace } = await import("../streams/trace-file.ts");
  if (typeof network !== "string") return { trace: await parseTrace(JSON.stringify(network), "the trace") };
  const tracePath = findProjectFile(suiteFile, network);
  if (!traces.has(tracePath)) traces.set(tracePath, await readTrace(tracePath));
  return { tracePath, trace: traces.get(tracePath) };
}

/** Fills in the secrets and files of a case with one rule and one trace. `traces` keeps those that have been read. */
export async function planCase(
  one: CheckedCase,
  place: CasePlace,
  options: RunOptions,
  traces: Map<string, TraceStep[]> = new Map(),
): Promise<Plan> {
  const { input, code, asPublisher, publisher, keys = [], abr, headers, timeLimit, expect = {}, ...settings } = one;
  const { record = false, reelKey, timeLimitSeconds = timeLimit ?? TIME_LIMIT_SECONDS } = options;
  const field = async <T>(path: (string | number)[], read: () => T | Promise<T>): Promise<T> => {
    try {
      return await read();
    } catch (error) {
      throw place.errorAt(path, messageOf(error));
    }
  };
  if (asPublisher && !reelKey) throw place.errorAt(["asPublisher"], "needs the publisher's identity (--identity).");
  if (expect.framemd5 && expect.frameHashes) {
    throw place.errorAt(["expect", "frameHashes"], "give this or framemd5, not both.");
  }
  const pairs = keys.map((key, index) => field(["keys", index], () => parseCencKey(secretOf(key), "not a key")));
  return {
    ...settings,
    name: place.name,
    input: typeof input === "string" ? await field(["input"], () => inputPath(place.suiteFile, input)) : input,
    keys: Object.fromEntries((await Promise.all(pairs)).map(([keyId, key]) => [keyId, key.toHex()])),
    code: await field(["code"], () => code && secretOf(code)),
    publisher: await field(["publisher"], () => publisher === undefined ? undefined : parseFingerprint(publisher)),
    reelKey: asPublisher ? reelKey!.toHex() : undefined,
    abr: await field(["abr"], () => typeof abr === "string" ? findRule(place.suiteFile, abr) : undefined),
    allowNetwork: one.allowNetwork ?? options.allowNetwork,
    headers: headers && Object.fromEntries(
      await Promise.all(
        Object.entries(headers).map(([name, value]) => field(["headers", name], () => headerOf(name, value))),
      ),
    ),
    ...await field(["conditions", "network"], () => traceOf(one, place.suiteFile, traces)),
    compared: place.compared,
    bitexact: one.bitexact ?? true,
    script: one.script ?? [],
    seed: one.seed ?? 1,
    conditions: one.conditions ?? {},
    expect: { ...expect, frameHashes: undefined },
    hashList: expect.framemd5
      ? await field(
        ["expect", "framemd5"],
        () => parseFile(findProjectFile(place.suiteFile, expect.framemd5!), parseFramemd5),
      )
      : expect.frameHashes && { hashes: expect.frameHashes },
    ...await field(["expect", "golden"], () => goldenOf(one, place, record)),
    record,
    picturePath: join(options.failures ?? FAILURES_FOLDER, place.stem),
    timeLimitSeconds: within("The time limit", timeLimitSeconds, 0.001, MAX_TIME_LIMIT_SECONDS),
  };
}
