import { existsSync } from "node:fs";
import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { isThisMachine, type Target } from "./targets.ts";
import { causeIn, LONE_DENO, runTool, type ToolResult } from "./tool.ts";

/** What fetching needs of a build. */
export interface Fetching {
  /** A folder that is removed when the build ends. */
  readonly scratch: string;
  onNotice(text: string): void;
}

function refusal(spec: string, result: ToolResult | undefined): BioscopeError {
  const cause = result ? causeIn(result) : "npm is not installed";
  return new BioscopeError("input", "unreachable", `${spec} could not be fetched from the npm registry: ${cause}`);
}

/** Deno keeps the package in its cache, and follows `.npmrc` and `NPM_CONFIG_REGISTRY`. Deno 2.7 does not say where. */
async function fetchWithDeno(spec: string): Promise<string | undefined> {
  const args = ["info", "--json", ...LONE_DENO.flags, "--node-modules-dir=none", `npm:${spec}`];
  const result = await runTool(Deno.execPath(), args, { env: LONE_DENO.env });
  if (!result?.success) throw refusal(spec, result);
  return JSON.parse(result.stdout).npmPackages?.[spec]?.localPath;
}

/** For a compiled command line, which has no `deno info`, and an older Deno. `--force` takes a package meant for another system. */
async function fetchWithNpm(name: string, spec: string, scratch: string): Promise<string> {
  const prefix = await Deno.makeTempDir({ dir: scratch });
  const args = ["install", "--force", "--ignore-scripts", "--no-audit", "--no-fund", "--prefix", prefix, spec];
  const result = await runTool(Deno.build.os === "windows" ? "npm.cmd" : "npm", args);
  if (!result?.success) throw refusal(spec, result);
  return join(prefix, "node_modules", name);
}

/** The path of a file in an npm package. None of the package's scripts is run. */
export async function fetchFile(name: string, version: string, file: string, build: Fetching): Promise<string> {
  const spec = `${name}@${version}`;
  build.onNotice(`Getting ${spec}`);
  const cached = Deno.build.standalone ? undefined : await fetchWithDeno(spec);
  const path = join(cached ?? await fetchWithNpm(name, spec, build.scratch), file);
  if (existsSync(path)) return path;
  throw new BioscopeError("input", "not-found", `The npm package ${spec} has no file ${file}.`);
}

/** The name of Deno's executable on a target. */
export function runtimeName({ os }: Target): string {
  return os === "windows" ? "deno.exe" : "deno";
}

/** The path of a target's Deno, of the version that is running. */
export async function runtimeFor(target: Target, build: Fetching): Promise<string> {
  if (isThisMachine(target) && !Deno.build.standalone) return Deno.execPath();
  return await fetchFile(target.runtimePackage, Deno.version.deno, runtimeName(target), build);
}
