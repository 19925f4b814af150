import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import type { ReelTitle } from "../../engine/reel/reader.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import type { Input } from "../../engine/source/source.ts";
import { realWork } from "../../engine/sync/real-clock.ts";
import { openInput, type TitleOptions } from "../../engine/reel/open-title.ts";
import { MEDIA_NAME } from "../../platform/files/media-name.ts";
import { printableLine } from "../../platform/files/printable.ts";
import { entriesOfReel, type PlaylistEntry } from "../../player/core/playlist.ts";
import { fingerprintFlag, listFlag, timeFlag } from "../flags.ts";
import { type HeaderFlag, headersOf } from "../header-flag.ts";
import { IDENTITY_HELP, optionalIdentity } from "../identity.ts";
import { inputOf } from "../input.ts";
import { note } from "../print.ts";
import { type CencFlags, cencKeys } from "./cenc-keys.ts";

/** The flags of `play` that are about reels. */
export interface UnlockFlags {
  code?: string[];
  codeFile?: string;
  serverWait?: number;
  identity?: string;
  publisher?: string;
  /** No flag: a publisher's own player sets it, along with `publisher`. */
  playerKey?: Uint8Array;
  /** No flag: the keys of `player` titles by their reel's id, which a player beside a web page has instead. */
  titleKeys?: Readonly<Record<string, string>>;
}

/** Gives a command the flags that unlock reels. */
export function addUnlockFlags(command: Command): Command {
  return command
    .option("--code <code>", "a reel's unlock code; repeatable (or BIOSCOPE_CODE)", listFlag)
    .option("--code-file <file>", "the same, from the first line of a file")
    .option("--server-wait <time>", "headless, give up on a lost licence server after this (default: 30s)", timeFlag)
    .option("--identity <file>", IDENTITY_HELP)
    .option("--publisher <fingerprint>", "play only reels that this publisher signed", fingerprintFlag);
}

/** The codes that the flags or the environment give, as they were typed. */
export async function codesOf({ code = [], codeFile }: UnlockFlags): Promise<string[]> {
  if (codeFile === undefined) return code.length > 0 ? code : [Deno.env.get("BIOSCOPE_CODE") ?? ""].filter(Boolean);
  const { text } = await (await import("../../platform/files/text.ts")).readText(codeFile);
  return [...code, text.trim().split("\n", 1)[0]];
}

/** Whether an input can be read only once, and may keep its reader waiting. */
function isPipe(input: Input): boolean {
  if (typeof input !== "string") return input instanceof ReadableStream;
  try {
    return !Deno.statSync(input).isFile;
  } catch {
    return false;
  }
}

/** Whether to look into an input ahead of playing it. For what is plainly media, that would only cost a request. */
function mayBeReel(input: Input, { code, codeFile, identity }: UnlockFlags): boolean {
  if (isPipe(input)) return (code ?? codeFile ?? identity) !== undefined;
  if (typeof input !== "string") return true;
  if (!input.includes("://")) return existsSync(input);
  const path = input.replace(/[?#].*/s, "");
  return !MEDIA_NAME.test(path) && !/\.(m3u8|mpd)$/i.test(path);
}

/** The reel in an input, or else what to play in the input's place. */
async function lookInto(
  input: Input,
  flags: UnlockFlags,
  options: TitleOptions,
): Promise<{ reel?: Reel; media: Input }> {
  if (!mayBeReel(input, flags)) return { media: input };
  const { source, reel } = await openInput(input, realWork(), options);
  if (reel || isPipe(input)) return { reel, media: source };
  await source.close?.();
  return { media: input };
}

/** Tries a code on every reel, and gives the titles that it opens. It must open one, unless a server may know it. */
async function tryCode(code: string, reels: readonly Reel[]): Promise<ReelTitle[]> {
  const opened: ReelTitle[] = [];
  let refusal: BioscopeError | undefined;
  for (const reel of reels) {
    try {
      opened.push(...(await reel.unlock(code)).map((number) => reel.titles[number - 1]));
    } catch (error) {
      if (!(error instanceof BioscopeError) || error.code !== "code-wrong") throw error;
      refusal ??= error;
    }
  }
  const titles = reels.flatMap((reel) => reel.titles);
  const isOffline = titles.some(({ access }) => access === "code") && !titles.some(({ access }) => access === "online");
  if (refusal && opened.length === 0 && isOffline) throw refusal;
  return opened;
}

/** Unlocks what the flags can, and gives the titles that codes opened. */
async function unlock(reels: readonly Reel[], flags: UnlockFlags): Promise<ReelTitle[]> {
  if (reels.length === 0) return [];
  const identity = await optionalIdentity(flags.identity);
  for (const reel of reels) {
    if (flags.playerKey) await reel.unlock(flags.playerKey);
    reel.unlockTitles(flags.titleKeys?.[reel.id] ?? "");
    if (identity?.fingerprint === reel.publisher) await reel.unlock(identity.ownerKey);
    else if (flags.identity) {
      note(printableLine(`The identity does not open "${reel.name}", which another publisher packed.`));
    }
  }
  const opened: ReelTitle[] = [];
  for (const code of await codesOf(flags)) opened.push(...await tryCode(code, reels));
  return opened;
}

function nameOf(input: Input): string {
  if (typeof input !== "string") return "name" in input && input.name || "standard input";
  return basename(input.replace(/^(https?:[^?#]*).*/is, "$1"));
}

/**
 * The titles that the inputs hold, each with the keys that the flags give for it. An input is an argument, or the
 * source of a reel inside an executable. Dispose the list, which closes its reels, when nothing plays any more.
 */
export async function entriesOf(
  given: readonly Input[],
  flags: UnlockFlags & CencFlags & HeaderFlag,
): Promise<PlaylistEntry[] & AsyncDisposable> {
  const options = { keys: await cencKeys(flags), publisher: flags.publisher, headers: headersOf(flags) };
  const inputs = given.map((input) => typeof input === "string" ? inputOf(input) : input);
  await using stack = new AsyncDisposableStack();
  const found: { reel?: Reel; media: Input }[] = [];
  for (const input of inputs) {
    found.push(await lookInto(input, flags, options));
    stack.use(found.at(-1)!.reel);
  }
  const opened = new Set(await unlock(found.flatMap(({ reel }) => reel ?? []), flags));

  const entries = inputs.flatMap((input, index): PlaylistEntry | PlaylistEntry[] => {
    const { reel, media } = found[index];
    return reel
      ? entriesOfReel(reel, (title) => opened.has(title), options)
      : { input: media, name: nameOf(input), options };
  });
  const owned = stack.move();
  return Object.assign(entries, { [Symbol.asyncDispose]: () => owned.disposeAsync() });
}
