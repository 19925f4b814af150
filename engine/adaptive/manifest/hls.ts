import type { Fetcher, LoadedText } from "../load/fetcher.ts";
import { parsePlaylist, type Playlist } from "./hls-playlist.ts";
import { readTags } from "./hls-tags.ts";
import { type HlsRendition, tracksOfVariants } from "./hls-variants.ts";
import { endOf, type LiveFacts, type Manifest, type Period, type Segment } from "./presentation.ts";

/** RFC 8216 has a player start no nearer to the end than this many target durations. */
const HOLD_BACK_TARGETS = 3;
const SHORTEST_REFRESH_SECONDS = 0.1;

/** A playlist as it was last read, with its segments at their positions. */
interface Known extends Playlist {
  readonly dueClockSeconds: number;
}

/**
 * Where the first of a live playlist's segments lies, given one whose places are known. The same playlist is matched by
 * sequence numbers; another rendition's may count differently, so its dates come first.
 */
function placeOf({ segments, targetSeconds }: Playlist, known: readonly Segment[], same: boolean): number {
  const [first, knownFirst, knownLast] = [segments[0], known[0], known.at(-1)];
  if (!first || !knownLast) return 0;
  const dated = segments.findLast((segment) => segment.dateSeconds !== undefined);
  const byDate = dated && knownLast.dateSeconds !== undefined
    ? knownLast.startSeconds + dated.dateSeconds! - knownLast.dateSeconds - dated.startSeconds
    : undefined;
  const number = Math.max(first.number, knownFirst.number);
  const [ours, theirs] = [segments[number - first.number], known[number - knownFirst.number]];
  const byNumber = ours && theirs ? theirs.startSeconds - ours.startSeconds : undefined;
  if (byNumber !== undefined && (same || Math.abs((byDate ?? byNumber) - byNumber) < targetSeconds / 2)) {
    return byNumber;
  }
  if (byDate !== undefined) return byDate;
  if (!same) return endOf(knownLast) - endOf(segments.at(-1)!);
  // Segments have gone by unseen, or the encoder has started anew.
  const meanSeconds = endOf(segments.at(-1)!) / segments.length;
  return endOf(knownLast) + Math.max(0, first.number - knownLast.number - 1) * meanSeconds;
}

/** An HLS presentation: a multivariant playlist, or one media playlist. */
export class HlsManifest implements Manifest {
  readonly kind = "hls";
  readonly periods: readonly Period[];
  live: LiveFacts | undefined;
  readonly #variables: ReadonlyMap<string, string>;
  readonly #known = new Map<HlsRendition, Known>();
  readonly #loading = new Map<HlsRendition, Promise<Known>>();
  /** The latest playlist of a live presentation, by which the others are placed. */
  #reference: Known | undefined;
  #ended = false;

  constructor({ text, url }: LoadedText, private readonly fetcher: Fetcher, address: URL) {
    const { tags, variables } = readTags(text, url);
    const multivariant = tags.some(({ name }) => name === "STREAM-INF");
    const only = {
      id: "1",
      bandwidth: 0,
      codecs: [],
      playlist: { reference: address.href, bases: [url], from: address },
    };
    const tracks = multivariant
      ? tracksOfVariants(tags)
      : [{ kind: "video", default: true, renditions: [only] } as const];
    this.periods = [{ id: "1", startSeconds: 0, endSeconds: Infinity, tracks, events: [] }];
    this.#variables = variables;
    if (!multivariant) this.#accept(only, parsePlaylist(tags), fetcher.clock.now());
  }

  async segments(rendition: HlsRendition): Promise<readonly Segment[]> {
    if (!rendition.playlist) return [];
    const known = this.#known.get(rendition);
    if (known && (known.ended || this.fetcher.clock.now() < known.dueClockSeconds)) return known.segments;
    const loading = this.#loading.get(rendition) ??
      this.#load(rendition).finally(() => this.#loading.delete(rendition));
    this.#loading.set(rendition, loading);
    return (await loading).segments;
  }

  isComplete(rendition: HlsRendition): boolean {
    return this.#known.get(rendition)?.ended ?? true;
  }

  async #load(rendition: HlsRendition): Promise<Known> {
    const askedClockSeconds = this.fetcher.clock.now();
    const { text, url } = await this.fetcher.text(rendition.playlist!);
    return this.#accept(rendition, parsePlaylist(readTags(text, url, this.#variables).tags), askedClockSeconds);
  }

  #accept(rendition: HlsRendition, playlist: Playlist, askedClockSeconds: number): Known {
    const before = this.#known.get(rendition);
    const [last, lastBefore] = [playlist.segments.at(-1), before?.segments.at(-1)];
    // A cache may give an older copy than the last.
    const stale = before && lastBefore && !playlist.ended &&
      (!last || (last.number < lastBefore.number && last.number >= before.segments[0].number));
    const overlaps = lastBefore && (playlist.segments[0]?.number ?? 0) <= lastBefore.number + 1;
    const model = overlaps ? before : this.#reference;
    const shiftSeconds = model ? placeOf(playlist, model.segments, model === before) : 0;
    const segments = stale
      ? before.segments
      : playlist.segments.map((segment) => ({ ...segment, startSeconds: segment.startSeconds + shiftSeconds }));
    const { targetSeconds, holdBackSeconds = HOLD_BACK_TARGETS * targetSeconds } = playlist;
    const refreshSeconds = Math.max(
      SHORTEST_REFRESH_SECONDS,
      Math.min(targetSeconds, last?.durationSeconds ?? Infinity) / 2,
    );
    const changed = segments.at(-1)?.number !== lastBefore?.number;
    const known = {
      ...playlist,
      segments,
      dueClockSeconds: askedClockSeconds + refreshSeconds * (changed && before ? 2 : 1),
    };
    this.#known.set(rendition, known);
    // Subtitles may be one long segment, or end early, which says nothing about the rest.
    if (this.periods[0].tracks.some(({ kind, renditions }) => kind === "text" && renditions.includes(rendition))) {
      return known;
    }
    if (segments.length > 0 && (!playlist.ended || this.#reference)) this.#reference = known;
    this.#ended ||= playlist.ended;
    this.live = this.#ended ? undefined : { delaySeconds: this.live?.delaySeconds ?? holdBackSeconds, refreshSeconds };
    return known;
  }
}
