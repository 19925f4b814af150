// Puts subtitles that are pictures onto the display.
import type { Rect, Size } from "../../../renderers/display.ts";
import type { Caption, CaptionPicture } from "../../core/subtitles/caption.ts";
import type { Piece } from "../draw/drawing.ts";
import { resample } from "../draw/resample.ts";

/** Only what showed last is kept: a film has thousands. */
let drawn = new WeakMap<Caption, { key: string; pieces: Piece[] }>();

function pieceOf({ x, y, image, canvas, stretches }: CaptionPicture, video: Rect, display: Size, size: number): Piece {
  // A film that was cropped still has subtitles for the whole screen, with its black bars.
  const even = Math.max(video.width / canvas.width, video.height / canvas.height);
  const [across, down] = stretches ? [video.width / canvas.width, video.height / canvas.height] : [even, even];
  const grown = Math.min(size, display.width / (image.width * across), display.height / (image.height * down));
  const [width, height] = [image.width * across, image.height * down].map((side) => Math.round(side * grown) || 1);
  const left = video.x + video.width / 2 + (x + image.width / 2 - canvas.width / 2) * across - width / 2;
  const own = video.y + video.height / 2 + (y - canvas.height / 2) * down;
  // It grows away from the nearer edge.
  const top = y + image.height / 2 < canvas.height / 2 ? own : own + image.height * down - height;
  const within = (at: number, most: number): number => Math.round(Math.max(0, Math.min(at, most)));
  const place = { x: within(left, display.width - width), y: within(top, display.height - height) };
  return { ...place, width, height, image: resample(image, { width, height }) };
}

/** The pictures of some subtitles, `size` times as large as they were made. */
export function drawPictures(captions: readonly Caption[], video: Rect, display: Size, size: number): Piece[] {
  const key = JSON.stringify([video, display, size]);
  const before = drawn;
  drawn = new WeakMap();
  return captions.flatMap((caption) => {
    const known = before.get(caption);
    const pieces = known?.key === key
      ? known.pieces
      : caption.pictures?.().map((one) => pieceOf(one, video, display, size)) ?? [];
    drawn.set(caption, { key, pieces });
    return pieces;
  });
}
