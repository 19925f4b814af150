import { dirname } from "node:path";
import { asBioscopeError, type BioscopeError } from "../../engine/errors.ts";
import { Statistics } from "../../engine/playback/statistics.ts";
import type { Input } from "../../engine/source/source.ts";
import { printableLine } from "../../platform/files/printable.ts";
import { Player } from "../../player/desktop/player.ts";
import { type StartOptions, startupOf } from "../../protocol/sections/startup.ts";
import type { Report } from "../../engine/playback/report.ts";
import { RealClock } from "../../engine/sync/real-clock.ts";
import { VirtualClock } from "../../engine/sync/virtual-clock.ts";
import type { PlayerResult } from "../../player/core/player.ts";
import { Playlist, type PlaylistEntry } from "../../player/core/playlist.ts";
import { NullRenderer } from "../../renderers/null.ts";
import { LogFile } from "../log-file.ts";
import { note } from "../print.ts";
import { onInterrupt } from "../signals.ts";
import { audienceOptions } from "./audience-flags.ts";
import { openAudio, openDisplay } from "./devices.ts";
import type { PlayFlags } from "./flags.ts";
import { checkLogPaths, frameLogger, logEvents } from "./logs.ts";
import { pictureOptions } from "./picture-flags.ts";
import { startOptions } from "./start-flags.ts";
import { StatusLine } from "./status-line.ts";
import { streamOptions } from "./stream-flags.ts";
import { codesOf, entriesOf } from "./unlock.ts";

/** What a program that wraps `play` can set beside its flags. */
export interface PlaySetup {
  /**
   * Makes it a publisher's player, for someone who may see no terminal: it starts full screen, and a failure stays in a
   * dialog until it is read. `folder` holds the programs and pages that the reels name.
   */
  readonly carrier?: { readonly folder: string };
  /** Start-up options that yield to the first reel's, and to the flags. */
  readonly defaults?: StartOptions;
  /** Gets the player before it runs. */
  onPlayer?(player: Player): void;
}

/** Shows a failure that came before any player could, in a window if there can be one. It never throws. */
export async function showFailure(error: BioscopeError, flags: PlayFlags): Promise<void> {
  if (flags.renderer === "terminal" || error.kind === "usage") return;
  const windowed = { ...flags, window: true, size: undefined };
  await using display = await openDisplay(windowed, "Bioscope", () => {}).catch(() => undefined);
  if (!display || display.characterCell) return;
  const player = new Player([], { display, language: flags.language, errorSeconds: Infinity });
  using _interrupts = onInterrupt(() => player.quit());
  player.fail(error);
  await player.run();
}

async function playEntries(
  entries: readonly PlaylistEntry[],
  flags: PlayFlags,
  { carrier, defaults, onPlayer }: PlaySetup,
  reelFolder: string | undefined,
): Promise<PlayerResult> {
  using events = flags.events ? new LogFile(flags.events) : undefined;
  using status = new StatusLine();
  const notice = (text: string): void => status.note(text);
  const start = startOptions(flags, { window: !carrier, ...defaults, ...startupOf(entries[0]?.reel, notice) });
  const { name } = new Playlist(entries).entry(start.track ?? 1);
  const streaming = await streamOptions(flags);
  const scripting = flags.script ? await import("../../player/desktop/scripted-player.ts") : undefined;
  const actions = await scripting?.readScript(flags.script!);
  const quit = new AbortController();
  using _interrupts = onInterrupt(() => quit.abort());
  using frames = flags.framemd5 ? new LogFile(flags.framemd5) : undefined;
  await using outputs = new AsyncDisposableStack();
  const shape = { window: start.window, fullscreen: !start.window, size: start.size };
  const display = outputs.use(await openDisplay({ ...flags, ...shape }, name, notice));
  const audio = outputs.adopt(await openAudio(flags, notice), async (output) => await output?.dispose?.());
  // A display may step down to the terminal in mid-play, which it tells by a resize.
  const watchTerminal = (): unknown => display?.name === "terminal" && status.yieldTerminal();
  watchTerminal();
  display?.onInput(watchTerminal);

  const player = new (scripting?.ScriptedPlayer ?? Player)(entries, {
    ...start,
    ...await audienceOptions(flags, entries),
    display,
    unattended: display?.name === "terminal" && !(Deno.stdin.isTerminal() && Deno.stdout.isTerminal()),
    codes: entries.some(({ title }) => title?.access === "online") ? await codesOf(flags) : [],
    subtitleFile: flags.subtitles === start.subtitles ? undefined : flags.subtitles,
    subtitleSize: flags.subtitleSize,
    subtitleDelaySeconds: flags.subtitleDelay,
    openAudio: audio && (() => openAudio({ ...flags, audioFile: undefined }, () => {})),
    serverWaitSeconds: flags.serverWait,
    language: flags.language,
    keymap: flags.keymap ?? (flags.script ? "classic" : start.keymap),
    audioLanguage: flags.audioLanguage,
    carrierFolder: carrier?.folder ?? reelFolder,
    resume: flags.track === undefined && !flags.script,
    errorSeconds: carrier && Infinity,
    playback: {
      renderer: display ?? new NullRenderer(),
      audio,
      clock: flags.clock === "virtual" ? new VirtualClock() : new RealClock(),
      signal: quit.signal,
      startSeconds: flags.start,
      maxFrames: flags.frames,
      playbackRate: flags.speed,
      volume: flags.volume,
      muted: flags.mute,
      loop: flags.loop,
      audioStream: flags.audioStream,
      videoStream: flags.videoStream,
      program: flags.program,
      bitexact: flags.bitexact,
      ...streaming,
      ...pictureOptions(flags, display !== undefined),
      onFrame: frames && await frameLogger(frames),
      skipWhenLate: !frames,
    },
  });
  if (events) logEvents(events, player);
  status.follow(player);
  if (scripting && player instanceof scripting.ScriptedPlayer) player.follow(actions!);
  onPlayer?.(player);
  return await player.run();
}

function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}

/** The inputs, with the files of each folder and list in its place, and the names that lists give them. */
async function expanded(given: readonly Input[]): Promise<{ inputs: Input[]; names: Map<Input, string> }> {
  const [inputs, names] = [[] as Input[], new Map<Input, string>()];
  for (const input of given) {
    if (
      typeof input !== "string" || input === "-" || input.includes("://") ||
      !(/\.m3u8?$/i.test(input) || isFolder(input))
    ) {
      inputs.push(input);
      continue;
    }
    const { filesOfFolder, filesOfList } = await import("./lists.ts");
    const files = isFolder(input)
      ? filesOfFolder(input)
      : await filesOfList(input, (text) => note(printableLine(text)));
    for (const { path, name } of files) {
      inputs.push(path);
      if (name) names.set(path, name);
    }
  }
  return { inputs, names };
}

/**
 * Does what `play` does, and gives the report. Throws, after writing the report, when playback failed or is locked.
 * An input is an argument, or the source of a reel inside an executable.
 */
export async function play(given: readonly Input[], flags: PlayFlags, setup: PlaySetup = {}): Promise<Report> {
  const pathsIn = (inputs: readonly Input[]): string[] => inputs.filter((input) => typeof input === "string");
  // A failure here is told in the report, which must not be written over one of the files.
  const listing = expanded(given);
  const paths = pathsIn((await listing.catch(() => undefined))?.inputs ?? []);
  checkLogPaths([...new Set([...pathsIn(given), ...paths])], flags);
  using reportFile = flags.report ? new LogFile(flags.report) : undefined;
  let result: PlayerResult;
  let unseen = false;
  try {
    const { inputs, names } = await listing;
    await using opened = await entriesOf(inputs, flags);
    const entries = opened.map((entry) =>
      !entry.reel && names.has(entry.input) ? { ...entry, name: names.get(entry.input)! } : entry
    );
    const reelPath = paths.find((path) => /\.reel$/i.test(path)) ?? paths[0];
    result = await playEntries(entries, flags, setup, reelPath && dirname(reelPath));
  } catch (cause) {
    const error = asBioscopeError(cause, "failed", "internal", "Playback failed");
    const outcome = error.kind === "locked" ? "locked" : "failed";
    result = { error, report: new Statistics(new RealClock()).report(outcome, flags.renderer, 0, error) };
    unseen = true;
  }
  reportFile?.line(JSON.stringify(result.report, null, 2));
  if (!result.error) return result.report;
  if (unseen && setup.carrier) await showFailure(result.error, flags);
  throw result.error;
}
