import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { formatReport } from "../../conformance/report/format.ts";
import { caseText, closingText } from "../../conformance/report/text.ts";
import { denoCommand, moduleUrl, runSuiteWith } from "../../conformance/run-suite.ts";
import { MAX_CASES, MAX_JOBS } from "../../conformance/suite/limits.ts";
import type { LoadedSuite } from "../../conformance/suite/load.ts";
import { BioscopeError } from "../../engine/errors.ts";
import type { Renderer } from "../../engine/output/renderer.ts";
import { findProjectFile } from "../../platform/files/paths.ts";
import { integerFlag, timeFlag } from "../flags.ts";
import { IDENTITY_HELP, identityPath, optionalIdentity } from "../identity.ts";
import { checkOwnFiles, type LogFile } from "../log-file.ts";
import { addAllowNetworkFlag } from "../play/stream-flags.ts";
import { note } from "../print.ts";
import { openReport, type ReportFlags, wantedReports } from "../reports.ts";
import { onInterrupt } from "../signals.ts";

const FORMATS = ["json", "junit", "html"] as const;
const WINDOWS = ["sdl2", "webgpu"] as const;

interface ConformFlags extends ReportFlags<typeof FORMATS[number]> {
  record?: boolean;
  filter?: string;
  shard?: { index: number; count: number };
  allowNetwork?: boolean;
  renderer: string;
  jobs?: number;
  timeLimit?: number;
  goldens?: string;
  failures?: string;
  identity?: string;
  serveCases?: boolean;
}

function shardFlag(text: string): ConformFlags["shard"] {
  const [, index, count] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MAX_CASES) return { index, count };
  throw new InvalidArgumentError(`Give I/N, such as 2/4: I from 1 to N, and N at most ${MAX_CASES}.`);
}

/** The `--renderer` flag as a window's name or a module's URL; undefined for the null renderer. */
function rendererOf(typed: string): string | undefined {
  const name = typed.trim().toLowerCase();
  if (name === "null") return undefined;
  if (WINDOWS.some((one) => one === name)) return name;
  if (/^file:/.test(name) || existsSync(typed)) return moduleUrl(typed);
  try {
    return moduleUrl(findProjectFile("here", typed));
  } catch {
    const message = `There is no renderer "${typed}". Give null, ${WINDOWS.join(", ")} or the path of a module.`;
    throw new BioscopeError("usage", "invalid-renderer", message);
  }
}

async function makeRenderer(renderer: string | undefined): Promise<Renderer | undefined> {
  if (renderer === undefined) return undefined;
  const window = WINDOWS.find((one) => one === renderer);
  if (!window) return (await import("../../conformance/processes/renderer-module.ts")).rendererFrom(renderer);
  const { chooseRenderer } = await import("../../renderers/choose.ts");
  return chooseRenderer(window, { title: "bioscope conform", onNotice: note });
}

function filesRead({ plans }: LoadedSuite): string[] {
  return plans.flatMap((
    { input, goldenPath, hashList, tracePath, abr },
  ) => [input, goldenPath, hashList?.path, tracePath, abr && isAbsolute(abr) && abr])
    .filter((path) => typeof path === "string");
}

async function conform(suite: string, flags: ConformFlags): Promise<void> {
  const renderer = rendererOf(flags.renderer);
  const { wanted, say } = wantedReports(FORMATS, flags);

  // The workers are this very program, be it a module, a bundle or an executable.
  const self = Deno.build.standalone ? [Deno.execPath()] : denoCommand(Deno.mainModule);
  const command = [...self, "conform", "-", "--serve-cases", "--renderer", renderer ?? "null"];
  const interrupted = new AbortController();
  using stack = new DisposableStack();
  stack.use(onInterrupt(() => interrupted.abort(new BioscopeError("failed", "interrupted", "Interrupted."))));
  let reports: LogFile[] = [];
  const result = await runSuiteWith(command, suite, {
    ...flags,
    renderer,
    timeLimitSeconds: flags.timeLimit,
    reelKey: (await optionalIdentity(flags.identity))?.ownerKey,
    signal: interrupted.signal,
    onResult: (one) => say(caseText(one)),
  }, (loaded) => {
    if (loaded.guessedEncoding) note(`${suite} is not Unicode, and was read as ${loaded.guessedEncoding}.`);
    const own = [suite, renderer && flags.renderer, identityPath(flags.identity)].filter((path) => path !== undefined);
    if (wanted.length > 0) checkOwnFiles([...own, ...filesRead(loaded)], wanted.map(({ path }) => path));
    reports = wanted.map(({ path }) => stack.use(openReport(path)));
  });
  wanted.forEach(({ format }, index) => reports[index].line(formatReport(result, format)));
  say(`\n${closingText(result)}`);
  if (!result.passed) Deno.exitCode = 1;
}

/** Defines `conform`. */
export function define(command: Command): void {
  addAllowNetworkFlag(command)
    .argument("<suite>", "a JSONC suite, or a folder of media")
    .option("--record", "write the goldens of the cases that pass")
    .option("--filter <text>", "run only the cases whose name holds this; * stands for anything")
    .option("--shard <I/N>", "run only the Ith of N shares of the cases, counted from 1", shardFlag)
    .option("--renderer <name>", `null, ${WINDOWS.join(", ")}, or a module that exports a renderer as default`, "null")
    .option("--junit <file>", "write a JUnit report; - is standard output")
    .option("--json [file]", "write a JSON report; to standard output without a file")
    .option("--html <file>", "write a page with a plot of each case")
    .option("--goldens <folder>", "where the goldens are (default: NAME.goldens, or goldens in the folder)")
    .option("--failures <folder>", "where wrong frames are saved (default: conform-failures)")
    .option("--jobs <count>", "how many cases run at once (default: one for each core)", integerFlag(1, MAX_JOBS))
    .option("--time-limit <time>", "the real time that each case may take (default: its own, or 2min)", timeFlag)
    .option("--identity <file>", IDENTITY_HELP)
    .addOption(new Option("--serve-cases").hideHelp())
    .addHelpText(
      "after",
      "\nExamples:\n  bioscope conform media/ --record\n  bioscope conform suite.jsonc --junit out.xml",
    )
    .action(async (suite: string, flags: ConformFlags) => {
      if (!flags.serveCases) return await conform(suite, flags);
      const { serveCases } = await import("../../conformance/processes/worker.ts");
      await serveCases(() => makeRenderer(rendererOf(flags.renderer)));
    });
}
