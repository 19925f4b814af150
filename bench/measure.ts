import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Where benchmarks keep what they generate, between runs. Git ignores it. */
export const MEDIA_FOLDER: string = Deno.env.get("BENCH_MEDIA") ?? fileURLToPath(new URL(".media", import.meta.url));
/** Where main.ts installs the package, and the command that it then has. */
export const INSTALL_FOLDER: string = join(MEDIA_FOLDER, "installed");
export const BIOSCOPE: string[] = [join(INSTALL_FOLDER, "node_modules/bioscope/dist/cli/launcher.js")];
/** The flags that play to the null outputs, on the real clock and on the virtual one. */
export const HEADLESS: string[] = ["--renderer=null", "--audio=null"];
export const UNTIMED: string[] = [...HEADLESS, "--clock=virtual"];
/** Interleaved runs for each median. */
export const ROUNDS: number = Number(Deno.env.get("BENCH_ROUNDS") ?? 5);

/** The command that runs a program's text with the project's imports. */
export function evalCommand(program: string): string[] {
  return [Deno.execPath(), "eval", "--config", fileURLToPath(import.meta.resolve("../deno.json")), program];
}

/** What one whole process cost. */
export interface Cost {
  wallSeconds: number;
  cpuSeconds: number;
  peakMiB: number;
  stdout: string;
}

/** Runs a program under GNU time. It must succeed. */
export async function measure(command: string[], env: Record<string, string> = {}): Promise<Cost> {
  const started = performance.now();
  const output = await new Deno.Command("/usr/bin/time", {
    args: ["-f", "\n%U %S %M", ...command],
    env: { DENO_NO_UPDATE_CHECK: "1", ...env },
  }).output();
  const wallSeconds = (performance.now() - started) / 1000;
  const stderr = new TextDecoder().decode(output.stderr).trim();
  if (!output.success) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  const [user, system, peakKiB] = stderr.split("\n").at(-1)!.split(" ").map(Number);
  const stdout = new TextDecoder().decode(output.stdout);
  return { wallSeconds, cpuSeconds: user + system, peakMiB: peakKiB / 1024, stdout };
}

/** What is read from /proc, or undefined for a process or thread that has ended meanwhile. */
function unlessEnded<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!["ENOENT", "ESRCH"].includes((error as { code: string }).code)) throw error;
  }
}

/** The processes that any thread of a process has started. */
export function childrenOf(pid: number): number[] {
  const threads = unlessEnded(() => readdirSync(`/proc/${pid}/task`)) ?? [];
  const lists = threads.map((thread) =>
    unlessEnded(() => readFileSync(`/proc/${pid}/task/${thread}/children`, "utf8"))
  );
  return lists.flatMap((list) => list?.match(/\d+/g) ?? []).map(Number);
}

/** Adds up a figure from a file in /proc, over a running process and all that it has started. */
export function sumOverProcesses(pid: number, file: string, figureIn: (text: string) => number): number {
  const ofOne = (one: number): number => figureIn(readFileSync(`/proc/${one}/${file}`, "utf8"));
  const below = (parent: number): number =>
    childrenOf(parent).reduce((sum, child) => sum + (unlessEnded(() => ofOne(child)) ?? 0) + below(child), 0);
  return ofOne(pid) + below(pid);
}

/** The CPU time that a running program has had. Linux counts it in hundredths of a second. */
export function cpuMsOf(pid: number): number {
  return sumOverProcesses(pid, "stat", (text) => {
    const [user, system] = text.split(") ").at(-1)!.split(" ").slice(11);
    return (Number(user) + Number(system)) * 10;
  });
}

/** The value below which this share (0 to 1) of the values lie. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

/** Runs the contestants in turn, round after round, and gives each one's median of every numeric result. */
export async function interleave<T extends object>(
  contestants: (() => Promise<T>)[],
  rounds: number = ROUNDS,
): Promise<T[]> {
  const results: T[][] = contestants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contestant] of contestants.entries()) results[index].push(await contestant());
  }
  return results.map((runs) =>
    Object.fromEntries(
      Object.entries(runs[0]).map(([key, value]) => [
        key,
        typeof value === "number" ? percentile(runs.map((run) => run[key as keyof T] as number), 0.5) : value,
      ]),
    ) as T
  );
}

/** A bound on a figure or a ratio. */
export interface Target {
  atMost?: number;
  atLeast?: number;
}

const figure = (value: number): string => String(Number(value.toPrecision(3)));

function verdict(value: number, { atMost, atLeast }: Target, unit: string): string {
  if (atMost !== undefined) return ` (target ≤ ${atMost}${unit}: ${value <= atMost ? "met" : "MISSED"})`;
  if (atLeast !== undefined) return ` (target ≥ ${atLeast}${unit}: ${value >= atLeast ? "met" : "MISSED"})`;
  return "";
}

/** Prints our figure beside a peer's, and their ratio against its target. */
export function printRatio(
  what: string,
  ours: number,
  peer: string,
  theirs: number,
  unit: string,
  target: Target = {},
): void {
  const ratio = ours / theirs;
  console.log(
    `${what}: ${figure(ours)} ${unit}, ${peer} ${figure(theirs)} ${unit} = ${ratio.toFixed(2)}×` +
      verdict(ratio, target, "×"),
  );
}

/** Prints a figure against its target. */
export function printFigure(what: string, value: number, unit: string, target: Target = {}): void {
  console.log(`${what}: ${figure(value)} ${unit}${verdict(value, target, ` ${unit}`)}`);
}
