import type { VideoFormat } from "../decode/frame.ts";
import type { Conversion } from "../output/renderer.ts";
import { NativeFrame } from "../decode/native-frame.ts";
import { visibleFormat } from "../ffmpeg/crop.ts";
import { PictureChain } from "./picture-chain.ts";
import { Deinterlacer, wantsDeinterlacing } from "./picture-deinterlacer.ts";
import { Effort, type OptionalStep } from "./picture-effort.ts";
import { conversionFilters, convertedFormat, isPlanarYuv } from "./picture-filters.ts";

const CLEANING_FILTERS = {
  deblock: "deblock=filter=weak:block=8",
  dering: "spp=quality=2:qp=6",
} as const;

/** How pictures are treated between decoder and renderer. These are part of a playback's options. */
export interface PictureOptions {
  /** True deinterlaces every frame, and false none. By default, those that the media flags as interlaced. */
  deinterlace?: boolean;
  /** Smooth the block edges of low-bitrate video, while the machine has time for it. */
  deblock?: boolean;
  /** Remove the ripples around sharp edges in low-bitrate video, while the machine has time for it. */
  dering?: boolean;
}

/** What the processor knows about a frame's place in the playback. */
export interface PictureContext {
  /** What the renderer asks for, of the cropped picture. */
  conversion: Conversion | undefined;
  /** The frame after it, if that is decoded. It is lent until `process` returns its promise. */
  next: NativeFrame | undefined;
  /** The playback is behind, so optional work should be shed. */
  behind: boolean;
}

/** Makes decoded frames into what a renderer wants. Make one call at a time. */
export class PictureProcessor implements Disposable {
  readonly #chain = new PictureChain();
  readonly #deinterlacer = new Deinterlacer();
  readonly #effort = new Effort();
  #stored: { format: VideoFormat; bottomUp: boolean } | undefined;
  #target: { from: VideoFormat; asked: string; to: VideoFormat } | undefined;

  constructor(readonly options: PictureOptions) {}

  /** A new frame, which the caller releases; or undefined, at once, when the frame is fine as it is. */
  process(frame: NativeFrame, { conversion, next, behind }: PictureContext): Promise<NativeFrame> | undefined {
    const from = visibleFormat(frame.format);
    const to = conversion ? this.#targetOf(from, conversion) : from;
    const wanted: OptionalStep[] = [];
    if (wantsDeinterlacing(frame, this.options.deinterlace)) wanted.push("deinterlace");
    if (this.options.deblock && isPlanarYuv(from.pixelFormat)) wanted.push("deblock");
    if (this.options.dering && isPlanarYuv(from.pixelFormat)) wanted.push("dering");
    if (to !== from && !conversion?.cheap) wanted.push("good-scaler");
    // Planes that are stored bottom-up, as in some AVI files, cannot be handed out as they are.
    if (from !== this.#stored?.format) this.#stored = { format: from, bottomUp: frame.native.linesize[0] < 0 };
    const filters: string[] = this.#stored.bottomUp ? ["copy"] : [];
    const { crop } = frame.format;
    if (crop) filters.push(`crop=${from.width}:${from.height}:${crop.left}:${crop.top}:exact=1`);
    // FFmpeg crops by moving a plane's start, and a view on whole rows would then reach past its end.
    if (crop && to === from) filters.push("copy");
    if (to === from && wanted.length + filters.length === 0) return undefined;

    const steps = this.#effort.allow(wanted, behind);
    const cleaning = steps.filter((step) => step === "deblock" || step === "dering");
    filters.push(...cleaning.map((step) => CLEANING_FILTERS[step]));
    if (cleaning.length > 0) filters.push(`format=${from.pixelFormat}`);
    if (to !== from) filters.push(conversionFilters(from, to, !steps.includes("good-scaler")));
    if (steps.includes("deinterlace")) return this.#deinterlace(frame, next, filters, to);
    return filters.length > 0 ? this.#filter(frame, filters, to) : undefined;
  }

  [Symbol.dispose](): void {
    this.#chain[Symbol.dispose]();
    this.#deinterlacer[Symbol.dispose]();
  }

  /** The same object for as long as the answer stays the same, since renderers compare formats by identity. */
  #targetOf(from: VideoFormat, conversion: Conversion): VideoFormat {
    const asked = JSON.stringify(conversion);
    if (this.#target?.from !== from || this.#target.asked !== asked) {
      this.#target = { from, asked, to: convertedFormat(from, conversion) };
    }
    return this.#target.to;
  }

  async #deinterlace(
    frame: NativeFrame,
    next: NativeFrame | undefined,
    filters: string[],
    to: VideoFormat,
  ): Promise<NativeFrame> {
    const { format, positionSeconds, durationSeconds } = frame;
    using whole = new NativeFrame(
      await this.#deinterlacer.process(frame, next),
      format,
      positionSeconds,
      durationSeconds,
    );
    return filters.length > 0 ? await this.#filter(whole, filters, to) : whole.clone();
  }

  async #filter(frame: NativeFrame, filters: string[], to: VideoFormat): Promise<NativeFrame> {
    this.#chain.configure(filters.join(","), frame.native);
    this.#chain.push(frame.native);
    return new NativeFrame(await this.#chain.pull(), to, frame.positionSeconds, frame.durationSeconds);
  }
}
