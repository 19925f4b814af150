import type { StreamOptions } from "../adaptive/streaming.ts";
import type { Title } from "../source/title.ts";
import { abortable } from "../util/abortable.ts";
import { asBioscopeError, BioscopeError } from "../errors.ts";
import type { KeyProvider } from "../decrypt/keys.ts";
import { looksLikeReel, REEL_MAGIC } from "./magic.ts";
import type { Reel } from "./reel.ts";
import type { TitleSource } from "./title-source.ts";
import { type HttpOptions, type Input, readFully, type Source } from "../source/source.ts";
import { toSource } from "../source/to-source.ts";
import type { Work } from "../sync/clock.ts";

/** How to get at a title. These are part of a playback's options. */
export interface TitleOptions extends HttpOptions, StreamOptions {
  /** Supplies the keys of encrypted media. */
  keys?: KeyProvider;
  /** For a reel: the title to play, from 1. The default is the first that is not hidden. */
  title?: number;
  /** For a reel: an unlock code, as it was typed. To unlock in mid-play, open a `Reel` and play its `source`. */
  code?: string;
  /** Play only a reel that this fingerprint has signed. */
  publisher?: string;
}

/** Whether a source is a title of a reel. Asking does not load the reel reader. */
function isTitleSource(source: Source): source is TitleSource {
  return "asTitle" in source;
}

/** Runs a step of opening a source. If it fails, the source is closed. */
async function opening<T>(source: Source, work: Work, step: () => Promise<T>): Promise<T> {
  try {
    return await abortable(step(), work.signal);
  } catch (error) {
    await source.close?.();
    work.signal.throwIfAborted();
    throw asBioscopeError(error, "input", "unreadable", `${source.name ?? "The input"} cannot be read`);
  }
}

/** Opens an input, and the reel in it if it is one. With a `publisher`, it must be that publisher's reel. */
export function openInput(input: Input, work: Work, options: TitleOptions): Promise<{ source: Source; reel?: Reel }> {
  const { publisher } = options;
  const source = toSource(input, options);
  return opening(source, work, async () => {
    await source.open?.(work);
    if (isTitleSource(source)) {
      source.checkPublisher(publisher);
      return { source };
    }
    if (looksLikeReel(await readFully(source, 0, REEL_MAGIC.length, work), source.name)) {
      const [{ ReelReader }, { ReelFile }] = await Promise.all([import("./reader.ts"), import("./reel-file.ts")]);
      return { source, reel: new ReelReader(await ReelFile.open(source, work, publisher)) };
    }
    if (publisher === undefined) return { source };
    const message = `${source.name ?? "The input"} is not a reel, so it is not signed by the publisher.`;
    throw new BioscopeError("damaged", "wrong-publisher", message);
  });
}

/** The title to play of an input that is open. */
export function titleOf(source: Source, reel: Reel | undefined, options: TitleOptions, work: Work): Promise<Title> {
  return opening(source, work, async () => {
    if (!reel) return isTitleSource(source) ? source.asTitle(options.keys) : { source };
    const media = reel.source(options.title ?? reel.titles.find(({ hidden }) => !hidden)?.number ?? 1) as TitleSource;
    if (options.code !== undefined) await reel.unlock(options.code);
    await media.open(work);
    media.close = () => reel[Symbol.asyncDispose]();
    return media.asTitle(options.keys);
  });
}

/** Opens an input as the title to play. */
export async function openTitle(input: Input, options: TitleOptions, work: Work): Promise<Title> {
  const { source, reel } = await openInput(input, work, options);
  return titleOf(source, reel, options, work);
}
