import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { BioscopeError } from "../engine/errors.ts";
import { within } from "../engine/util/numbers.ts";
import { comparisonsOf } from "./compare.ts";
import type { RunOptions } from "./options.ts";
import { Pool } from "./processes/pool.ts";
import type { CaseResult, SuiteResult } from "./result.ts";
import { MAX_JOBS } from "./suite/limits.ts";
import type { LoadedSuite } from "./suite/load.ts";
import type { Suite } from "./suite/schema.ts";

/** How to run a suite. */
export interface SuiteOptions extends RunOptions {
  /** Runs only the cases whose name holds this, in any letter case and with `*` for anything, or matches it. */
  filter?: string | RegExp;
  /** Runs only one of `count` shares of the cases that the filter picks. `index` counts from 1. */
  shard?: { index: number; count: number };
  /** The path or URL of a module whose default export is a renderer, its class, or a function that gives one. */
  renderer?: string | URL;
  /** How many cases run at once. The default is the number of cores. */
  jobs?: number;
  /** Gets each result, in the suite's order, as soon as it is known. */
  onResult?(result: CaseResult): void;
}

/** The URL of a renderer's module. */
export function moduleUrl(renderer: string | URL): string {
  return renderer instanceof URL || /^file:/i.test(renderer) ? String(renderer) : pathToFileURL(resolve(renderer)).href;
}

/** The command that runs a module with this Deno. */
export function denoCommand(module: string): string[] {
  return [Deno.execPath(), "run", "--allow-all", "--quiet", "--unstable-webgpu", module];
}

/** Runs a suite in processes that `command` starts. `onLoaded` is called before the first case. */
export async function runSuiteWith(
  command: readonly string[],
  suite: string | URL | Suite,
  options: SuiteOptions,
  onLoaded?: (loaded: LoadedSuite) => void,
): Promise<SuiteResult> {
  const { jobs = Math.min(navigator.hardwareConcurrency, MAX_JOBS), renderer, signal, onResult } = options;
  within("jobs", jobs, 1, MAX_JOBS);
  await using pool = new Pool({ command, fresh: renderer !== undefined, jobs, signal });
  const loaded = await (await import("./suite/load.ts")).loadSuite(suite, options);
  onLoaded?.(loaded);
  const cases = await pool.run(loaded.plans, onResult);
  const comparisons = comparisonsOf(loaded.plans, cases);
  const passed = cases.every(({ passed }) => passed);
  return { version: 1, name: loaded.name, passed, cases, ...comparisons.length > 0 && { comparisons } };
}

/**
 * Runs a suite file, a folder of media, or a suite given in code. Cases run in parallel in other Deno processes, so one
 * that crashes or hangs fails alone. It rejects only for an invalid suite: give the result to {@linkcode assertPassed}.
 *
 * @example
 * ```ts
 * import { assertPassed, runSuite } from "bioscope/conformance";
 *
 * Deno.test("the movie plays whole", async () => {
 *   assertPassed(await runSuite({ cases: [{ input: "movie.mp4", expect: { frames: 30, maxDropped: 0 } }] }));
 * });
 * ```
 */
export async function runSuite(suite: string | URL | Suite, options: SuiteOptions = {}): Promise<SuiteResult> {
  if (Deno.build.standalone) {
    throw new BioscopeError("unavailable", "no-deno", "A compiled app cannot start Deno for a suite. Use runCase.");
  }
  const command = denoCommand(import.meta.resolve("./processes/worker.ts"));
  if (options.renderer !== undefined) command.push(moduleUrl(options.renderer));
  return await runSuiteWith(command, suite, options);
}
