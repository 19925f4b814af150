import type { RgbaImage } from "../../../renderers/display.ts";
import { PICTURE_MARK, type Piece } from "./drawing.ts";
import type { Stamp } from "./stamp.ts";

const CACHE_BYTES = 24 * 1024 * 1024;
const MOST_CACHED = 400;
/** A large picture is drawn up to this many times too large, within a budget of pixels, and then averaged. */
const MOST_ZOOM = 4;
const MOST_ZOOMED_PIXELS = 2_000_000;

/** What the worker is asked. */
export interface RasterJob {
  id: number;
  svg: string;
  width: number;
  height: number;
  zoom: number;
  stamps: readonly Stamp[];
  picture?: { mark: string; bytes: Uint8Array };
}

/** What it answers: straight RGBA, or why not. */
export interface RasterResult {
  id: number;
  data?: Uint8Array;
  problem?: string;
}

function plain({ width, height, fill }: Piece): RgbaImage {
  const data = new Uint8Array(width * height * 4);
  if (fill) new Uint32Array(data.buffer).fill(new Uint32Array(Uint8Array.fromHex(`${fill.slice(1, 7)}ff`).buffer)[0]);
  return { width, height, data };
}

/** Makes pieces into pixels on another thread, and keeps the latest. */
export class Rasterizer implements Disposable {
  readonly #cache = new Map<string, { bytes: number; image: RgbaImage | Promise<RgbaImage | undefined> }>();
  readonly #waiting = new Map<number, (result: RasterResult) => void>();
  #worker: Worker | undefined;
  #cachedBytes = 0;
  #jobs = 0;
  #ended = false;
  #warned = false;

  constructor(private readonly warn: (message: string) => void) {}

  /** A piece's pixels: at once if they are known. Undefined when it cannot be drawn. */
  render(piece: Piece): RgbaImage | Promise<RgbaImage | undefined> {
    const key = `${piece.svg ?? `${piece.width} ${piece.height} ${piece.fill}`}${piece.picture?.id}` +
      (piece.stamps?.length ? JSON.stringify(piece.stamps) : "");
    const known = this.#cache.get(key);
    const entry = known ??
      { bytes: piece.width * piece.height * 4, image: piece.svg ? this.#draw(piece) : plain(piece) };
    this.#cache.delete(key);
    this.#cache.set(key, entry);
    if (known) return known.image;
    if (entry.image instanceof Promise) entry.image.then((image) => image && (entry.image = image));
    this.#cachedBytes += entry.bytes;
    for (const [oldKey, old] of this.#cache) {
      if (old === entry || (this.#cachedBytes <= CACHE_BYTES + entry.bytes && this.#cache.size <= MOST_CACHED)) break;
      this.#cache.delete(oldKey);
      this.#cachedBytes -= old.bytes;
    }
    return entry.image;
  }

  /** Starts the thread. */
  load(): void {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';
    this.#draw({ x: 0, y: 0, width: 1, height: 1, svg });
  }

  [Symbol.dispose](): void {
    this.#ended = true;
    this.#worker?.terminate();
    for (const [id, resolve] of this.#waiting) resolve({ id });
  }

  async #draw({ svg = "", width, height, stamps = [], picture }: Piece): Promise<RgbaImage | undefined> {
    if (this.#ended) return undefined;
    const id = ++this.#jobs;
    const room = Math.sqrt(MOST_ZOOMED_PIXELS / (width * height));
    const zoom = picture ? Math.max(1, Math.floor(Math.min(MOST_ZOOM, picture.width / width + 0.5, room))) : 1;
    const job: RasterJob = {
      id,
      svg,
      width,
      height,
      zoom,
      stamps,
      picture: picture && { mark: PICTURE_MARK, bytes: picture.bytes },
    };
    const { data, problem } = await new Promise<RasterResult>((resolve) => {
      this.#waiting.set(id, resolve);
      (this.#worker ??= this.#start()).postMessage(job);
    });
    this.#waiting.delete(id);
    // resvg leaves out a picture that it cannot decode, and says nothing.
    if (picture && !this.#ended && !data?.some(Boolean)) picture.broken();
    else if (problem) this.#complain(problem);
    return data && { width, height, data };
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<RasterResult>) => this.#waiting.get(data.id)?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this[Symbol.dispose]();
      this.#complain(event.message);
    };
    return worker;
  }

  #complain(problem: string): void {
    if (this.#warned) return;
    this.#warned = true;
    this.warn(`Part of the controls cannot be drawn: ${problem}`);
  }
}
