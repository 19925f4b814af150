import type { Chapter } from "../demux/containers/chapters.ts";
import { BioscopeError } from "../errors.ts";
import type { MediaInfo } from "../demux/info.ts";
import { packetsOfInput } from "../demux/open.ts";
import type { Reel } from "../reel/reel.ts";
import type { Input } from "../source/source.ts";
import type { Title } from "../source/title.ts";
import type { Work } from "../sync/clock.ts";
import { realWork } from "../sync/real-clock.ts";
import { openInput, titleOf, type TitleOptions } from "../reel/open-title.ts";

/** How to probe. */
export interface ProbeOptions extends TitleOptions {
  /** Aborting it makes `probe` reject. */
  signal?: AbortSignal;
}

/** All that is known about an input. */
export interface ProbeResult extends MediaInfo {
  /** Its named parts, in order. */
  readonly chapters: readonly Chapter[];
  /**
   * What a reel says of itself. The other fields then describe one of its titles; where even that title's headers are
   * locked, `container` is `reel` and there are no streams.
   */
  readonly reel?: Pick<Reel, "id" | "seriesId" | "edition" | "name" | "publisher" | "server" | "bytes" | "titles">;
}

/** Turns a refusal to read what is locked into a plainer answer. */
function whereLocked<T>(answer: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof BioscopeError && error.kind === "locked") return answer;
    throw error;
  };
}

async function describe(title: Title, options: ProbeOptions, work: Work): Promise<ProbeResult> {
  const how = { ...options, rendition: options.rendition ?? "highest", direct: false, thorough: true, strict: true };
  const packets = await packetsOfInput(title, how, work);
  const { info } = packets;
  if (!("free" in packets)) return await packets.close().then(() => ({ ...info, chapters: [] }));
  packets.free();
  const { readChapters } = await import("../demux/containers/chapters.ts");
  const chapters = await readChapters(title.source, work, info.durationSeconds ?? 0).catch(whereLocked([]));
  return { ...info, chapters };
}

/**
 * Describes an input without playing it.
 *
 * @example
 * ```ts
 * import { makeTestClip, probe } from "bioscope";
 *
 * const { container, durationSeconds, streams } = await probe(await makeTestClip());
 * console.log(container, durationSeconds, streams.length); // "mov" 2 2
 * ```
 */
export async function probe(input: Input, options: ProbeOptions = {}): Promise<ProbeResult> {
  const work = realWork(options.signal);
  const { source, reel } = await openInput(input, work, options);
  const title = await titleOf(source, reel, options, work);
  try {
    if (!reel) return await describe(title, options, work);
    const sealed = { container: "reel", durationSeconds: title.durationSeconds!, streams: [], chapters: [] };
    const { id, seriesId, edition, name, publisher, server, bytes, titles } = reel;
    const media = await describe(title, options, work).catch(whereLocked(sealed));
    return { ...media, reel: { id, seriesId, edition, name, publisher, server, bytes, titles } };
  } finally {
    await title.source.close?.();
  }
}
