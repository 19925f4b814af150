/// <reference lib="dom" />
// What the view reads of a title beside its playback. It has no key provider, so it never costs a licence anything.
import type { InputVideoTrack } from "mediabunny";
import type { TitleSource } from "../../../engine/reel/title-source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import type { PlaylistEntry } from "../../core/playlist.ts";
import type { Tags } from "../../core/view/now-playing.ts";
import { demux, type Demuxed } from "./demux.ts";
import { TitleReader } from "./title-reader.ts";

/** A title has at most this many previews, evenly apart. */
const PREVIEW_COUNT = 200;
const PREVIEW_BOX = { width: 320, height: 200 };
/** A preview is the frame at its time, or this many after the key frame before it. */
const MOST_DECODED_FRAMES = 60;

function open(entry: PlaylistEntry, signal: AbortSignal): Promise<Demuxed> {
  return demux(new TitleReader(entry.input as TitleSource, undefined, realWork(signal)), entry.title!.durationSeconds);
}

/** A title's tags. */
export async function tagsOf(entry: PlaylistEntry, signal: AbortSignal): Promise<Tags> {
  const { tracks } = await open(entry, signal);
  const { artist, albumArtist, album, images } = await tracks[0].input.input.getMetadataTags();
  return { artist: artist ?? albumArtist, album, cover: images?.[0]?.data };
}

/** Draws a picture upright into a box, and gives it as a file. */
export function pictureFile(
  picture: CanvasImageSource,
  size: { width: number; height: number },
  type: string,
  rotation = 0,
): Promise<Blob> {
  const [width, height] = rotation % 180 === 0 ? [size.width, size.height] : [size.height, size.width];
  const canvas = new OffscreenCanvas(size.width, size.height);
  const context = canvas.getContext("2d")!;
  context.translate(size.width / 2, size.height / 2);
  context.rotate(rotation * Math.PI / 180);
  context.drawImage(picture, -width / 2, -height / 2, width, height);
  return canvas.convertToBlob({ type });
}

async function previewAt({ tracks, originSeconds }: Demuxed, seconds: number): Promise<Blob> {
  const track = tracks.find(({ info }) => info.type === "video")!;
  const input = track.input as InputVideoTrack;
  const targetSeconds = seconds + originSeconds;
  let best: VideoFrame | undefined;
  const decoder = new VideoDecoder({
    output(frame): void {
      if (best && frame.timestamp > targetSeconds * 1e6) return frame.close();
      best?.close();
      best = frame;
    },
    error(): void {},
  });
  try {
    decoder.configure((await input.getDecoderConfig())!);
    let packet = await track.keyPacket(targetSeconds);
    for (let count = 0; packet && count < MOST_DECODED_FRAMES; count++) {
      decoder.decode(packet.toEncodedVideoChunk());
      packet = packet.timestamp < targetSeconds ? await track.after(packet).catch(() => null) : null;
    }
    await decoder.flush();
    const [width, height] = [await input.getDisplayWidth(), await input.getDisplayHeight()];
    const scale = Math.min(PREVIEW_BOX.width / width, PREVIEW_BOX.height / height);
    const size = { width: Math.ceil(width * scale), height: Math.ceil(height * scale) };
    return await pictureFile(best!, size, "image/jpeg", track.info.rotation);
  } finally {
    best?.close();
    if (decoder.state !== "closed") decoder.close();
  }
}

/** The small pictures over the slider, where the browser has WebCodecs. One is decoded at a time. */
export class Previews {
  readonly #urls = new Map<number, string | undefined>();
  readonly #closed = new AbortController();
  #media: Promise<Demuxed> | undefined;
  #latest: string | undefined;
  #busy = false;

  /** `onReady` tells when to ask again. */
  constructor(private readonly entry: PlaylistEntry, private readonly onReady: () => void) {}

  /** The address of the picture for a position, or of the one before while it is decoded. */
  at(seconds: number): string | undefined {
    const { durationSeconds } = this.entry.title!;
    const step = Math.min(PREVIEW_COUNT - 1, Math.floor(seconds / durationSeconds * PREVIEW_COUNT));
    if (this.#urls.has(step)) return this.#latest = this.#urls.get(step);
    if (!this.#busy) this.#read(step, step / PREVIEW_COUNT * durationSeconds);
    return this.#latest;
  }

  dispose(): void {
    this.#closed.abort();
    for (const url of this.#urls.values()) if (url) URL.revokeObjectURL(url);
  }

  async #read(step: number, seconds: number): Promise<void> {
    const { signal } = this.#closed;
    this.#busy = true;
    // A demuxer that has met locked bytes may have kept them as zeros.
    const picture = await (this.#media ??= open(this.entry, signal)).then((media) => previewAt(media, seconds))
      .catch(() => this.#media = undefined);
    this.#busy = false;
    if (signal.aborted) return;
    this.#urls.set(step, picture && URL.createObjectURL(picture));
    this.onReady();
  }
}
