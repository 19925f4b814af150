import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { NativeFrame } from "../../engine/decode/native-frame.ts";
import { blankPicture } from "../../engine/filter/picture-blank.ts";
import { PictureProcessor } from "../../engine/filter/picture-processor.ts";

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** Two rows of four, all different, so that a wrong matrix, range or turn shows. */
export const PATCHES: readonly (readonly Rgb[])[] = [
  [[191, 30, 30], [30, 191, 30], [30, 30, 191], [235, 235, 235]],
  [[20, 20, 20], [40, 190, 200], [200, 60, 180], [224, 172, 105]],
];

const LUMA_SHARES = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] } as const;
const USUAL: VideoFormat = {
  width: 128,
  height: 64,
  pixelFormat: "yuv420p",
  matrix: "bt709",
  range: "limited",
  primaries: "bt709",
  transfer: "sdr",
  chromaLocation: "left",
  pixelAspect: 1,
  rotation: 0,
  mirrored: false,
};

/** A colour's three 16-bit samples, in the order of the planes. */
function samplesOf([red, green, blue]: Rgb, { matrix, range }: VideoFormat): number[] {
  if (matrix === "rgb") return [green, blue, red].map((value) => value * 257);
  const [redShare, blueShare] = LUMA_SHARES[matrix];
  const luma = redShare * red + (1 - redShare - blueShare) * green + blueShare * blue;
  const chroma = [(blue - luma) / (2 - 2 * blueShare), (red - luma) / (2 - 2 * redShare)];
  const [black, lumaScale, chromaScale] = range === "full" ? [0, 257, 257] : [4096, 219 * 256 / 255, 224 * 256 / 255];
  return [black + luma * lumaScale, ...chroma.map((value) => 32768 + value * chromaScale)];
}

/** A frame of patches. `changes` tells how it differs from a small picture of common HD video. */
export async function patchFrame(changes: Partial<VideoFormat>, patches = PATCHES): Promise<NativeFrame> {
  const format = { ...USUAL, ...changes };
  const { width, height } = format;
  const samples = patches.map((row) => row.map((colour) => samplesOf(colour, format)));
  using deep = blankPicture({ ...format, pixelFormat: format.matrix === "rgb" ? "gbrp16le" : "yuv444p16le" });
  deep.planes.forEach(({ data, strideBytes }, plane) => {
    for (let y = 0; y < height; y++) {
      const row = samples[Math.floor(y * samples.length / height)];
      const line = new Uint16Array(data.buffer, data.byteOffset + y * strideBytes, width);
      for (let x = 0; x < width; x++) line[x] = Math.round(row[Math.floor(x * row.length / width)][plane]);
    }
  });
  using processor = new PictureProcessor({});
  return await processor.process(deep, { conversion: format, next: undefined, behind: false }) ?? deep.clone();
}
