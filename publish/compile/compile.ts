import { BioscopeError } from "../../engine/errors.ts";
import { writeAll } from "../../platform/files/whole-output.ts";
import { assemble, checkedPayload } from "../carrier/assemble.ts";
import { BLOCK_BYTES, DECODER, PLAYER_FOLDER } from "../carrier/contents.ts";
import { copied, type Item } from "../carrier/item.ts";
import type { BuildOptions } from "../carrier/options.ts";
import { append, Build } from "../carrier/output.ts";
import { runtimeFor, runtimeName } from "../carrier/packages.ts";
import { type Compiled, denoCompile } from "./deno-compile.ts";
import { selfExtractingHead } from "./self-extracting.ts";

/** The ways to make an executable. */
export const RUNTIMES = ["auto", "deno-compile", "installed"] as const;

/** One of them. */
export type Runtime = typeof RUNTIMES[number];

/** What was made. */
export interface Executable {
  readonly runtime: Exclude<Runtime, "auto">;
  readonly items: readonly Item[];
}

const NO_SHELL = "A self-extracting file cannot be made for Windows. Make a zip with `bioscope carrier` instead.";

/**
 * Writes one executable: a runtime that runs the start script, then a marker, then the program's files and the reels,
 * uncompressed, so that they can be read in place.
 */
export async function makeExecutable(options: BuildOptions, wanted: Runtime): Promise<Executable> {
  const [system] = options.systems;
  const { target } = system;
  if (wanted === "installed" && target.os === "windows") throw new BioscopeError("usage", "flags-clash", NO_SHELL);
  using build = new Build(options, { mode: 0o777 });
  const { name, version, reels, items: body, startScript } = await assemble(options, system, {
    payload: await checkedPayload(options),
  }, build);
  const marker = crypto.randomUUID();
  const start = await startScript([], marker);

  let compiled: Compiled | undefined;
  try {
    if (wanted !== "installed") compiled = await denoCompile(start, version, target, build);
  } catch (error) {
    if (!(error instanceof BioscopeError) || error.code !== "compile-failed") throw error;
    if (wanted === "auto" && target.os !== "windows") options.onNotice(`${error.message}\nUsing --runtime installed.`);
    else {
      const advice = target.os === "windows" ? NO_SHELL : "With --runtime installed, it need not download its runtime.";
      throw new BioscopeError(error.kind, error.code, `${error.message}\n${advice}`);
    }
  }
  const head = compiled ? [compiled.head] : selfExtractingHead({
    ...{ name, target, start, reels },
    runtime: copied(`${PLAYER_FOLDER}/${runtimeName(target)}`, "runtime", await runtimeFor(target, build)),
    decoder: body.find(({ path }) => path === DECODER)!,
  });
  const rest = [...body, ...compiled?.tail ?? []];

  await build.write([...head, ...rest], async (onBytes) => {
    using file = build.draft.createFile();
    for (const item of head) {
      await append(file, item, onBytes);
      writeAll(file, new Uint8Array((BLOCK_BYTES - item.bytes % BLOCK_BYTES) % BLOCK_BYTES));
    }
    writeAll(file, new TextEncoder().encode(marker));
    for (const item of rest) await append(file, item, onBytes);
  });
  return { runtime: compiled ? "deno-compile" : "installed", items: [...head, ...rest] };
}
