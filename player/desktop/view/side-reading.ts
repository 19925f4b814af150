// What the view reads of a title beside its playback, each time through an opening of its own.
import { type Chapter, readChapters } from "../../../engine/demux/containers/chapters.ts";
import type { TitleOptions } from "../../../engine/reel/open-title.ts";
import type { Input } from "../../../engine/source/source.ts";
import { toSource } from "../../../engine/source/to-source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import type { Size } from "../../../renderers/display.ts";
import type { PlayerApi } from "../../core/api.ts";
import type { Tags } from "../../core/view/now-playing.ts";
import type { Picture } from "../draw/picture.ts";

interface Opening {
  input(): Input;
  readonly options: TitleOptions & { signal: AbortSignal };
}

/** How to open the title again; undefined if that cannot be done. No licence server is asked for keys this way. */
function openingOf({ entry, options, playback, signal }: PlayerApi): Opening | undefined {
  // A stream has no chapters or cover, and previews would take its bandwidth.
  if (!entry || !playback?.seekable || playback.info.renditions) return undefined;
  // A source of the caller's own is in use by the playback; a reel makes a new one each time.
  if (!entry.reel && typeof entry.input === "object" && "read" in entry.input) return undefined;
  const own = { signal, maxFrames: undefined, onCue: undefined, decodeCostSeconds: undefined };
  return { input: () => entry.input, options: { ...options.playback, ...entry.options, ...own } };
}

/** The chapters of the title that is open. */
export async function chaptersOf(player: PlayerApi): Promise<Chapter[]> {
  const [opening, { duration }] = [openingOf(player), player];
  if (!opening) return [];
  const [source, work] = [toSource(opening.input(), opening.options), realWork(player.signal)];
  try {
    await source.open?.(work);
    return await readChapters(source, work, duration);
  } catch {
    return [];
  } finally {
    await source.close?.();
  }
}

/** Its tags, with the picture that is attached to it. */
export async function tagsOf(player: PlayerApi): Promise<Tags> {
  const [opening, { info }] = [openingOf(player), player.playback!];
  const stream = info.streams.find(({ type, codec }) => type === "cover" && /^(mjpeg|png)$/.test(codec));
  if (!opening || !stream) return info;
  const { readCover } = await import("../../../engine/extract/cover.ts");
  return { ...info, cover: await readCover(opening.input(), stream.index, opening.options).catch(() => undefined) };
}

/** A title has at most this many previews, evenly apart. */
const PREVIEW_COUNT = 200;
let previewId = 0;

/** The small pictures over the slider. One is decoded at a time, and only while the pointer is there. */
export class Previews {
  readonly #known = new Map<number, Picture | undefined>();
  readonly #opening: Opening | undefined;
  readonly #stream: number | undefined;
  #latest: Picture | undefined;
  #reading: Promise<void> | undefined;

  /** They are of the title that is open now. `onReady` tells when to ask again. */
  constructor(private readonly player: PlayerApi, private readonly onReady: () => void) {
    const { videoStream, info } = player.playback ?? {};
    // An adaptive stream would be fetched a second time, and take the bandwidth that its playback counts on.
    if (typeof videoStream !== "number" || /^(hls|dash)$/.test(info!.container)) return;
    [this.#opening, this.#stream] = [openingOf(player), videoStream];
  }

  /** Resolves when none is being decoded. */
  get settled(): Promise<void> | undefined {
    return this.#reading;
  }

  /** The picture for a position, or the one before while it is decoded. Undefined where there is none. */
  at(seconds: number, box: Size): Picture | undefined {
    const step = Math.min(PREVIEW_COUNT - 1, Math.floor(seconds / this.player.duration * PREVIEW_COUNT));
    if (this.#known.has(step)) return this.#latest = this.#known.get(step);
    if (this.#opening) this.#reading ??= this.#read(this.#opening, step, box);
    return this.#latest;
  }

  async #read({ input, options }: Opening, step: number, box: Size): Promise<void> {
    const seconds = step / PREVIEW_COUNT * this.player.duration;
    try {
      const { previewAt } = await import("../../../engine/extract/preview.ts");
      const image = await previewAt(input(), seconds, { ...options, ...box, stream: this.#stream });
      const bytes = await image?.toPng();
      this.#known.set(
        step,
        image && { id: --previewId, width: image.width, height: image.height, bytes: bytes!, broken() {} },
      );
    } catch {
      this.#known.set(step, undefined);
    }
    this.#reading = undefined;
    if (!options.signal.aborted) this.onReady();
  }
}
