import { defaultStream } from "../engine/demux/info.ts";
import { encodeJpeg } from "../engine/encode/jpeg.ts";
import { frameAt } from "../engine/extract/frames.ts";
import type { Image } from "../engine/extract/image.ts";
import type { Access } from "../engine/reel/manifest.ts";
import type { TitleMedia } from "./title-media.ts";

const BOX = { width: 854, height: 480 };
/** Where to look, as shares of the stretch that may be shown. Videos tend to start with black, or a logo. */
const PLACES = [0.35, 0.6, 0.85, 0.15, 0.97, 0];
const LONGEST_STRETCH_SECONDS = 60;
/** A frame with this much contrast ends the search. Fades, flashes and plain cards have less. */
const ENOUGH_CONTRAST = 32;
const SAMPLED_PIXELS = 10_000;

/** The standard deviation of a picture's brightness, from 0 to 128. */
function contrastOf({ data }: Image): number {
  const step = 4 * (2 * Math.floor(data.length / 8 / SAMPLED_PIXELS) + 1);
  let [count, sum, squares] = [0, 0, 0];
  for (let at = 0; at < data.length; at += step, count++) {
    const luma = 0.3 * data[at] + 0.59 * data[at + 1] + 0.11 * data[at + 2];
    sum += luma;
    squares += luma * luma;
  }
  return Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2));
}

/**
 * A frame that shows something, as a JPEG file. Of a `code` or `online` title it is from the preview, so one with no
 * preview gets none; nor does audio, or video that cannot be decoded here.
 */
export async function posterFrame(
  media: TitleMedia,
  access: Access,
  signal: AbortSignal,
): Promise<Uint8Array | undefined> {
  const freeSeconds = access === "code" || access === "online" ? media.previewSeconds : media.durationSeconds;
  const video = defaultStream(media.info.streams, "video");
  if (freeSeconds === 0 || !video) return undefined;
  const isSmall = video.width && video.height && video.width * video.height <= BOX.width * BOX.height;
  let best: { image: Image; contrast: number } | undefined;
  for (const place of PLACES) {
    const seconds = place * Math.min(freeSeconds, LONGEST_STRETCH_SECONDS);
    const image = await frameAt(media.path, seconds, { ...!isSmall && BOX, signal }).catch(() =>
      signal.throwIfAborted()
    );
    if (!image) break;
    // Video may start later than its audio, and so after the preview.
    if (image.positionSeconds >= freeSeconds) continue;
    const contrast = contrastOf(image);
    if (contrast > (best?.contrast ?? -1)) best = { image, contrast };
    if (contrast >= ENOUGH_CONTRAST) break;
  }
  return best && await encodeJpeg(best.image);
}
