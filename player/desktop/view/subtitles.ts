import type { Rect } from "../../../renderers/display.ts";
import { watchPosition } from "../../core/position-watch.ts";
import type { Caption, FontFile } from "../../core/subtitles/caption.ts";
import type { Tracks } from "../../core/subtitles/tracks.ts";
import type { Piece } from "../draw/drawing.ts";
import { isSign } from "../libass/event-parts.ts";
import type { AssRenderer } from "../libass/renderer.ts";
import type { Canvas } from "./canvas.ts";
import { drawPictures } from "./caption-pictures.ts";
import { drawCaptions } from "./captions.ts";

const [USUAL_FRAME_RATE, MOST_FRAME_RATE] = [25, 60];
/** libass counts whole milliseconds, and rounds down. */
const HALF_MS = 0.0005;

/** Moves the pieces of the lower half up together, until they are above `floor`. */
function lifted(pieces: Piece[], picture: Rect, floor: number): Piece[] {
  const isLow = ({ y, height }: Piece): boolean => y + height / 2 > picture.y + picture.height / 2;
  const lift = Math.ceil(Math.max(0, ...pieces.filter(isLow).map(({ y, height }) => y + height - floor)));
  return pieces.map((piece) => isLow(piece) ? { ...piece, y: piece.y - lift } : piece);
}

/** Shows the subtitles that are due: text by the shaper, ASS by libass, and pictures as they are. */
export class Subtitles implements Disposable {
  #renderer: Promise<AssRenderer> | undefined;
  #failed = false;
  #disposed = false;
  #rendering: Promise<void> | undefined;
  #stale = false;
  /** What libass last drew, and where. */
  #shown: { patches: unknown; place: string } | undefined;
  #prepared: Caption | undefined;
  readonly #look: () => void;

  /** `frame` tells where the picture is, and above what line the subtitles are to stay. */
  constructor(
    private readonly canvas: Canvas,
    private readonly tracks: Tracks,
    private readonly fonts: readonly FontFile[],
    private readonly frame: () => { picture: Rect; floor: number },
  ) {
    this.#look = watchPosition(canvas.player, (seconds) => this.#tick(seconds));
  }

  /** Resolves when what is due has been found, and libass has drawn it. */
  get settled(): Promise<void> {
    return Promise.resolve(this.tracks.lookingBack).then(() => this.#rendering);
  }

  /** Draws anew, after a change in what shows or where. */
  draw(): void {
    const { canvas, tracks: { showing, size, source } } = this;
    if (this.#forLibass(showing[0])) return this.#render(), this.#look();
    const [{ stage }, { picture, floor }] = [canvas, this.frame()];
    const text = drawCaptions(showing, picture, stage, floor, { size, language: source?.language });
    const pictures = stage.cell ? [] : drawPictures(showing, picture, stage.size, size);
    this.#shown = undefined;
    canvas.surface("captions").set(
      [...showing[0]?.boxed ? lifted(text, picture, floor) : text, ...lifted(pictures, picture, floor)],
    );
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.#renderer?.then((renderer) => renderer[Symbol.dispose](), () => {});
  }

  #forLibass(caption: Caption | undefined): boolean {
    return !!caption?.ass && !this.#failed && !this.#disposed && !this.canvas.display.characterCell;
  }

  get #video(): { width?: number; height?: number; frameRate?: number } {
    const { playback } = this.canvas.player;
    return playback?.info.streams[playback.videoStream ?? -1] ?? {};
  }

  /** Gives the position of the next picture of what moves. */
  #tick(seconds: number): number {
    const { showing, next } = this.tracks;
    const moves = showing.some((caption) => this.#forLibass(caption) && caption.ass!.moves);
    if (moves || (next !== this.#prepared && this.#forLibass(next))) this.#render();
    const rate = Math.min(MOST_FRAME_RATE, this.#video.frameRate ?? USUAL_FRAME_RATE);
    return moves ? (Math.floor(seconds * rate + 0.01) + 1) / rate : Infinity;
  }

  /** Of several pictures that are asked for while one is drawn, only the last is. */
  #render(): void {
    this.#stale = true;
    this.#rendering ??= (async () => {
      const { canvas } = this;
      await (this.#renderer ??= import("../libass/renderer.ts").then(({ AssRenderer }) =>
        new AssRenderer(this.fonts, (message) => canvas.player.warn(message))
      ));
      while (this.#stale && !this.#disposed) await this.#renderNow(await this.#renderer);
    })().catch((error) => this.canvas.player.fail(error)).finally(() => this.#rendering = undefined);
  }

  async #renderNow(renderer: AssRenderer): Promise<void> {
    const { canvas, tracks, tracks: { showing, next } } = this;
    const { picture, floor } = this.frame();
    [this.#stale, this.#prepared] = [false, next];
    const captions = [...showing, ...next ? [next] : []].filter((caption) => this.#forLibass(caption));
    if (captions.length === 0) return;
    const size = { width: Math.round(picture.width) || 1, height: Math.round(picture.height) || 1 };
    const { width = size.width, height = size.height } = this.#video;
    const seconds = tracks.seconds + HALF_MS;
    const patches = await renderer.render({
      captions,
      seconds,
      size,
      video: { width, height },
      letterSize: tracks.size,
    });
    this.#failed = !patches;
    if (!patches) return this.#disposed ? undefined : this.draw();
    const place = `${picture.x} ${picture.y} ${floor}`;
    const unchanged = patches === this.#shown?.patches && place === this.#shown.place;
    if (unchanged || showing.length === 0 || !this.#forLibass(tracks.showing[0])) return;
    this.#shown = { patches, place };
    const pieces = patches.map(({ x, y, image }): Piece => (
      { x: Math.round(picture.x) + x, y: Math.round(picture.y) + y, width: image.width, height: image.height, image }
    ));
    canvas.surface("captions").set(showing.every(({ ass }) => isSign(ass!)) ? pieces : lifted(pieces, picture, floor));
  }
}
