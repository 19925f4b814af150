import type { StreamInfo } from "../demux/info.ts";
import { BioscopeError } from "../errors.ts";
import { FURTHEST_SECONDS, type Kind, releasePacket, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import { type DecodeOptions, Pipeline } from "../decode/pipeline.ts";
import type { Stall } from "../decode/stall.ts";
import type { Input } from "../source/source.ts";
import { RealClock } from "../sync/real-clock.ts";
import type { TitleOptions } from "../reel/open-title.ts";
import { within } from "../util/numbers.ts";

const READ_AHEAD_SECONDS = 1;
/** Decoding runs on the calling thread, so the app's timers and sockets get a turn this often. */
const TURN_SECONDS = 0.008;

/** What to decode, for those who take frames or samples without playing them. */
export interface ReadOptions extends TitleOptions {
  /** The index of the stream. The default is the file's. */
  stream?: number;
  /** Start with what shows, or is heard, at this position. */
  startSeconds?: number;
  /** Stop short of this position. */
  endSeconds?: number;
  /** Use FFmpeg's bit-exact decoding, so that frames are the same on every machine. */
  bitexact?: boolean;
  /** Aborting it frees the input at once, and makes the next step reject. */
  signal?: AbortSignal;
}

/** One stream of a pipeline, decoded as fast as it is taken. */
export class Reader implements AsyncDisposable {
  readonly #clock = new RealClock();
  readonly #lifetime = new AbortController();
  #opening: Promise<Pipeline> | undefined;
  #pipeline: Pipeline | undefined;
  #stopping: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #wake: (() => void) | undefined;
  #turnEndsSeconds = 0;
  #anyTaken = false;

  constructor(private readonly kind: Kind, private readonly options: ReadOptions) {}

  /** Opens the input and starts decoding. */
  async open(input: Input): Promise<void> {
    const { startSeconds = 0 } = this.options;
    await this.select(input);
    this.checkLimit(startSeconds);
    await this.start(startSeconds);
  }

  /** Opens the input, and tells which stream will be decoded. */
  async select(input: Input): Promise<StreamInfo> {
    const { stream, startSeconds = 0, endSeconds = Infinity, signal } = this.options;
    within("startSeconds", startSeconds, 0, Number.MAX_SAFE_INTEGER);
    within("endSeconds", endSeconds, startSeconds, Infinity);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", this.#abort);
    const decoding: DecodeOptions = {
      ...this.options,
      videoStream: this.kind === "video" ? stream : null,
      audioStream: this.kind === "audio" ? stream : null,
      rendition: this.options.rendition ?? "highest",
      bufferSeconds: READ_AHEAD_SECONDS,
    };
    this.#opening = Pipeline.open(input, decoding, this.#clock, this.#lifetime.signal, true);
    const pipeline = this.#pipeline = await this.#opening;
    this.#lifetime.signal.throwIfAborted();
    const selected = pipeline.source.selection[this.kind];
    if (!selected) throw new BioscopeError("input", "no-such-stream", `${pipeline.name} has no ${this.#what}.`);
    pipeline.onChange = () => this.#wake?.();
    return selected;
  }

  /** Waits until `take` gives something. Undefined at the end; throws where the media gives out before it. */
  async next<T extends object>(take: (pipeline: Pipeline) => T | Stall): Promise<T | undefined> {
    const pipeline = this.#pipeline!;
    if (this.#clock.now() > this.#turnEndsSeconds) {
      await new Promise((resolve) => setImmediate(resolve));
      this.#turnEndsSeconds = this.#clock.now() + TURN_SECONDS;
    }
    while (true) {
      this.#lifetime.signal.throwIfAborted();
      const wrongKey = pipeline.faults.wrongKey(pipeline.name);
      if (wrongKey) throw wrongKey;
      const taken = take(pipeline);
      if (taken === "end") return void this.#checkEnd(pipeline);
      if (typeof taken !== "string") {
        this.#anyTaken = true;
        return taken;
      }
      await new Promise<void>((resolve) => this.#wake = resolve);
    }
  }

  /** Where decoding has to start for a position. Ask before `start`. */
  keyFrameBefore(seconds: number): Promise<number> {
    const search = async (): Promise<number> => {
      let first: number | undefined;
      for await (const packet of this.#pipeline!.source.seek(seconds, this.#lifetime.signal)) {
        first ??= packet.seconds;
        releasePacket(packet);
      }
      return Math.max(0, Math.min(first ?? seconds, seconds));
    };
    const found = search();
    this.#stopping = found.then(() => {}, () => {});
    return found;
  }

  /** Decodes anew, from what shows or is heard at a position. */
  async start(seconds: number): Promise<void> {
    await (this.#stopping = this.#pipeline!.stop());
    this.#lifetime.signal.throwIfAborted();
    this.#anyTaken = false;
    this.#pipeline!.start(Math.min(seconds, FURTHEST_SECONDS));
  }

  /** The position from which the title is locked. */
  get limitSeconds(): number {
    return this.#pipeline!.source.limit()?.seconds ?? Infinity;
  }

  /** Throws for a position beyond a reel's preview. */
  checkLimit(seconds: number): void {
    if (seconds >= this.limitSeconds - SAME_MOMENT_SECONDS) throw this.#pipeline!.source.limit()!.error;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#closing ??= this.#close();
  }

  get #what(): string {
    return this.kind === "video" ? "picture" : "sound";
  }

  #checkEnd(pipeline: Pipeline): void {
    const failure = pipeline.failure ?? pipeline.faults.wrongKey(pipeline.name);
    if (failure) throw failure;
    if (this.#anyTaken || (this.kind === "audio" && this.options.startSeconds)) return;
    throw new BioscopeError("input", "undecodable", `None of the ${this.#what} in ${pipeline.name} can be decoded.`);
  }

  readonly #abort = (): void => void this[Symbol.asyncDispose]().catch(() => {});

  async #close(): Promise<void> {
    const { signal } = this.options;
    signal?.removeEventListener("abort", this.#abort);
    this.#lifetime.abort(signal?.reason);
    this.#wake?.();
    await this.#stopping;
    await (await this.#opening?.catch(() => undefined))?.close();
  }
}
