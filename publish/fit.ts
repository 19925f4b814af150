import { BioscopeError } from "../engine/errors.ts";
import { frames } from "../engine/extract/frames.ts";
import { probe } from "../engine/extract/probe.ts";
import { samples } from "../engine/extract/samples.ts";
import { defaultStream, USUAL_FRAME_RATE } from "../engine/demux/info.ts";
import { transcode } from "../engine/encode/transcode.ts";
import { formatSize } from "../platform/files/size.ts";
import type { SettledTitle } from "./check-plan.ts";
import { mp4Name, prepareMedia, type TitleMedia, type Workshop } from "./title-media.ts";

/** In bits a second. Below the least, nobody would want to watch or listen. */
const [LEAST_PICTURE_RATE, LEAST_SOUND_RATE, MOST_SOUND_RATE] = [24_000, 16_000, 128_000];
/** What MP4's index takes, in bits a second and once. */
const [INDEX_RATE, HEADER_BYTES] = [6000, 3000];
/** Sound's share of a title's bits, which is also what a title with no picture gets beside one that has. */
const SOUND_SHARE = 0.125;
/** With fewer bits for each pixel, a smaller picture looks better. */
const LEAST_BITS_PER_PIXEL = 0.045;
/** The manifest's numbers and names may grow by a little. */
const SPARE_BYTES_PER_TITLE = 512;
const MOST_TRIES = 4;

/** Titles whose reel would be too large. */
export interface FitRequest {
  titles: readonly SettledTitle[];
  media: readonly TitleMedia[];
  /** The size of the reel with the media as it is. */
  reelBytes: number;
  fitBytes: number;
  onShare(share: number): void;
}

function hasStream({ info }: TitleMedia, type: "video" | "audio"): boolean {
  return defaultStream(info.streams, type) !== undefined;
}

function leastBytes(media: TitleMedia): number {
  const rate = INDEX_RATE + (hasStream(media, "video") ? LEAST_PICTURE_RATE : 0) +
    (hasStream(media, "audio") ? LEAST_SOUND_RATE : 0);
  return Math.min(media.bytes, HEADER_BYTES + Math.ceil(rate * media.durationSeconds / 8));
}

/** Each title's least, and of the rest a share by its length. What a small title does not need goes to the others. */
function shareOut(all: readonly TitleMedia[], bytes: number): number[] {
  const claims = all.map((media) => ({
    bytes: leastBytes(media),
    wanted: media.bytes - leastBytes(media),
    weight: Math.max(1, media.durationSeconds) * (hasStream(media, "video") ? 1 : SOUND_SHARE),
  }));
  let leftBytes = claims.reduce((left, claim) => left - claim.bytes, bytes);
  let leftWeight = claims.reduce((sum, { weight }) => sum + weight, 0);
  for (const claim of claims.toSorted((a, b) => a.wanted / a.weight - b.wanted / b.weight)) {
    const granted = Math.min(claim.wanted, Math.floor(leftBytes * claim.weight / leftWeight));
    claim.bytes += granted;
    leftBytes -= granted;
    leftWeight -= claim.weight;
  }
  return claims.map((claim) => claim.bytes);
}

/** Encodes a title's own file, never a converted one, into at most so many bytes, and gives the new file's path. */
async function encode(
  { file }: SettledTitle,
  media: TitleMedia,
  bytes: number,
  { work: { signal }, scratchPath }: Workshop,
  onShare: (share: number) => void,
): Promise<string> {
  const [path, notesPath] = [scratchPath(), scratchPath()];
  const { streams, chapters } = await probe(file, { signal });
  const [video, audio] = (["video", "audio"] as const).map((type) => defaultStream(streams, type));
  let rate = Math.max(LEAST_SOUND_RATE, 8 * (bytes - HEADER_BYTES) / media.durationSeconds - INDEX_RATE);
  const soundRate = (): number =>
    !audio
      ? 0
      : Math.min(MOST_SOUND_RATE, video ? Math.max(Math.min(LEAST_SOUND_RATE, rate / 2), rate * SOUND_SHARE) : rate);
  const frameRate = video?.frameRate ?? USUAL_FRAME_RATE;
  const mostPixels = (rate - soundRate()) / frameRate / LEAST_BITS_PER_PIXEL;
  const format = {
    sampleRate: soundRate() < 2 * LEAST_SOUND_RATE ? 24_000 : audio?.sampleRate === 44_100 ? 44_100 : 48_000,
    channels: soundRate() < 3 * LEAST_SOUND_RATE || audio?.channels === 1 ? 1 : 2,
  };
  const run = (pass: 1 | 2): Promise<void> => {
    const bitRate = rate - soundRate();
    const picture = video &&
      { frames: frames(file, { signal }), frameRate, mostPixels, rate: { bitRate, pass, notesPath } };
    const sound = audio && pass === 2
      ? {
        samples: samples(file, { ...format, signal }),
        format,
        bitRate: soundRate(),
        labels: { ...audio, default: true },
      }
      : undefined;
    const onSeconds = (seconds: number): void => onShare((pass - 1 + Math.min(1, seconds / media.durationSeconds)) / 2);
    return transcode(path, [picture ?? [], sound ?? []].flat(), { chapters, signal, onSeconds });
  };
  if (video) await run(1);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    await run(2);
    const { size } = Deno.statSync(path);
    if (size <= bytes) return path;
    rate *= (bytes / size) ** 2 * 0.98;
  }
  const message = `${media.fileName} cannot be encoded into ${formatSize(bytes)}. Give a larger size.`;
  throw new BioscopeError("failed", "does-not-fit", message);
}

/** Encodes those titles again that take more than their share of a size. */
export async function fit(request: FitRequest, workshop: Workshop): Promise<TitleMedia[]> {
  const { titles, media: all, reelBytes, fitBytes, onShare } = request;
  const otherBytes = all.reduce((left, { bytes }) => left - bytes + SPARE_BYTES_PER_TITLE, reelBytes);
  const neededBytes = all.reduce((sum, media) => sum + leastBytes(media), otherBytes);
  if (neededBytes > fitBytes) {
    const message = `The reel cannot fit into ${formatSize(fitBytes)}: at the lowest quality it needs about ` +
      `${formatSize(neededBytes)}.`;
    throw new BioscopeError("failed", "does-not-fit", message);
  }
  const shares = shareOut(all, fitBytes - otherBytes);
  const fitted = [...all];
  for (const [index, media] of all.entries()) {
    if (media.bytes <= shares[index]) continue;
    const path = await encode(
      titles[index],
      media,
      shares[index],
      workshop,
      (share) => onShare((index + share) / all.length),
    );
    const fileName = mp4Name(media);
    fitted[index] = { ...await prepareMedia({ ...titles[index], path, fileName }, workshop), origin: "encoded" };
    workshop.notice(
      `Encoded ${media.fileName} again, from ${formatSize(media.bytes)} to ${formatSize(fitted[index].bytes)}. ` +
        "Only its default picture and sound, and its chapters, are kept.",
    );
  }
  return fitted;
}
