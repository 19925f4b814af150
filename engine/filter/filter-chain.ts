import { av, type FilterContext, FilterGraph, type Frame as AvFrame } from "../ffmpeg/av.ts";
import { check, framePool, silenceFfmpeg } from "../ffmpeg/calls.ts";
import type { Kind } from "../demux/packet.ts";

/** FFmpeg filters with one output and at most one input. Their description is ours: never put a user's text in it. */
export class FilterChain implements Disposable {
  readonly sink: FilterContext;
  readonly #graph = new FilterGraph();
  readonly #source: FilterContext | undefined;

  /** `input` holds the options of the `buffer` or `abuffer` filter; leave it out for filters that are sources. */
  constructor(kind: Kind, filters: string, input?: string) {
    silenceFfmpeg();
    const graph = this.#graph;
    graph.alloc();
    const prefix = kind === "audio" ? "a" : "";
    const [source, sink] = [`${prefix}buffer@in`, `${prefix}buffersink@out`];
    try {
      const whole = `${input === undefined ? "" : `${source}=${input},`}${filters},${sink}`;
      check(graph.parse2(whole), `set up the filters ${filters}`);
      check(graph.configSync(), `set up the filters ${filters}`);
      this.#source = graph.getFilter(source) ?? undefined;
      this.sink = graph.getFilter(sink)!;
    } catch (error) {
      graph.free();
      throw error;
    }
  }

  /** Adds a frame, which stays the caller's, or null at the end. */
  push(frame: AvFrame | null): void {
    check(this.#source!.buffersrcAddFrameSync(frame, av.AV_BUFFERSRC_FLAG_KEEP_REF), "filter a frame");
  }

  /** Runs the filters on this thread until a frame comes out. The frame is from the pool. */
  pullSync(): AvFrame | undefined {
    const frame = framePool.take();
    return this.sink.buffersinkGetFrameSync(frame) >= 0 ? frame : void framePool.give(frame);
  }

  /** The same on another thread. */
  async pull(): Promise<AvFrame | undefined> {
    const frame = framePool.take();
    return await this.sink.buffersinkGetFrame(frame) >= 0 ? frame : void framePool.give(frame);
  }

  [Symbol.dispose](): void {
    this.#graph.free();
  }
}
