import { createHash } from "node:crypto";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { CarriedFile } from "../../../protocol/sections/startup.ts";

/** Starts a program with no shell, and lets it outlive the player. */
function start(program: string, args: readonly string[], cwd?: string): void {
  new Deno.Command(program, { args: [...args], cwd, stdin: "null", stdout: "null", stderr: "null" }).spawn().unref();
}

/** The path of a carried file. Throws unless it is inside the carrier and is what the publisher signed. */
async function checkedPath({ path, sha256 }: CarriedFile, carrierFolder = "."): Promise<string> {
  const folder = resolve(carrierFolder);
  const whole = resolve(folder, path);
  const steps = relative(folder, whole);
  if (isAbsolute(steps) || steps.split(sep)[0] === "..") throw new Error("it is outside the carrier");
  const info = await Deno.stat(whole).catch(() => undefined);
  if (!info?.isFile) throw new Error("it is not on the carrier");
  const hash = createHash("sha256");
  for await (const part of (await Deno.open(whole)).readable) hash.update(part);
  if (hash.digest("hex") !== sha256) throw new Error("it is not the file that the publisher signed");
  return whole;
}

/** Opens an address in `BIOSCOPE_BROWSER` or, if somebody is there to look at it, in the system's browser. */
export function openInBrowser(url: string, isWatched: boolean): void {
  const { os } = Deno.build;
  const usual = os === "windows"
    ? ["rundll32", "url.dll,FileProtocolHandler"]
    : [os === "darwin" ? "open" : "xdg-open"];
  const chosen = Deno.env.get("BIOSCOPE_BROWSER");
  const [program, ...args] = chosen ? [chosen] : usual;
  if (isWatched || chosen) start(program, [...args, url]);
}

/** The URL of a carried file. */
export async function locate(file: CarriedFile, carrierFolder: string | undefined): Promise<string> {
  const path = file.sha256 === undefined ? await Deno.realPath(file.path) : await checkedPath(file, carrierFolder);
  return pathToFileURL(path).href;
}

/** Starts a program. One with a hash is checked at this moment, as the viewer may have been asked long ago. */
export async function startProgram(program: CarriedFile, carrierFolder: string | undefined): Promise<void> {
  const { path, sha256, args = [] } = program;
  try {
    if (sha256 === undefined) start(path, args);
    else start(await checkedPath(program, carrierFolder), args, carrierFolder);
  } catch (error) {
    throw error instanceof Deno.errors.NotFound ? new Error("there is no such program") : error;
  }
}
