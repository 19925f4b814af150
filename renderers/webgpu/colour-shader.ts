import type { VideoFormat } from "../../engine/decode/frame.ts";
import { HDR, needsSdr } from "../../engine/output/renderer.ts";
import type { PlaneLayout } from "./planes.ts";

/** The shares of red and blue in luma. */
const LUMA_SHARES = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] } as const;
/** From linear light in wide primaries to BT.709's, a row for each of red, green and blue. */
const TO_BT709: Partial<Record<VideoFormat["primaries"], number[]>> = {
  bt2020: [1.660491, -0.587641, -0.07285, -0.12455, 1.1329, -0.008349, -0.018151, -0.100579, 1.11873],
  p3: [1.22494, -0.22494, 0, -0.042057, 1.042057, 0, -0.019638, -0.078636, 1.098274],
};
/** BT.1886's, which SDR video is graded for. */
const GAMMA = 2.4;

/** From signal `v` to `light`, in units of reference white: BT.1886, and BT.2100's PQ and HLG. */
const TO_LIGHT: Record<VideoFormat["transfer"], string> = {
  sdr: `var light = pow(v, vec3f(${GAMMA}));`,
  pq: `let p = pow(v, vec3f(1 / 78.84375));
    let share = max(p - 0.8359375, vec3f(1e-12)) / (18.8515625 - 18.6875 * p);
    var light = pow(share, vec3f(1 / 0.1593017578125)) * ${10000 / HDR.whiteNits};`,
  hlg: `let scene = select((exp((v - 0.55991073) / 0.17883277) + 0.28466892) / 12, v * v / 3, v <= vec3f(0.5));
    var light = pow(scene, vec3f(1.2)) * ${HDR.peakNits / HDR.whiteNits};`,
};

/** The Möbius curve that leaves the knee with slope 1 and takes the peak to 1. All channels follow the brightest. */
function toneCurve(): string {
  const [rise, run] = [1 - HDR.knee, HDR.peakNits / HDR.whiteNits - HDR.knee];
  return `let brightest = max(max(light.r, light.g), max(light.b, ${HDR.knee}));
    let over = brightest - ${HDR.knee};
    light *= (${HDR.knee} + over / (1 + over * ${1 / rise - 1 / run})) / brightest;`;
}

function toRgb({ matrix, range }: VideoFormat, { bits, codeScale }: PlaneLayout): string {
  if (matrix === "rgb") return "let rgb = texel;";
  const step = 2 ** (bits - 8);
  const [black, lumaSpan, chromaSpan] = range === "full"
    ? [0, 2 ** bits - 1, 2 ** bits - 1]
    : [16 * step, 219 * step, 224 * step];
  const [red, blue] = LUMA_SHARES[matrix];
  const green = 1 - red - blue;
  return `let yuv = (texel * ${codeScale} - vec3f(${black}, ${128 * step}, ${128 * step})) *
      vec3f(${1 / lumaSpan}, ${1 / chromaSpan}, ${1 / chromaSpan});
    let rgb = yuv.x + vec3f(${2 - 2 * red} * yuv.z,
      ${-(2 - 2 * blue) * blue / green} * yuv.y - ${(2 - 2 * red) * red / green} * yuv.z, ${2 - 2 * blue} * yuv.y);`;
}

/** WGSL for `colour(texel)`, which takes a picture's three samples to RGB for an ordinary screen. */
export function colourFunction(format: VideoFormat, layout: PlaneLayout): string {
  const gamut = TO_BT709[format.primaries];
  // The floors keep `pow` away from zero, where WGSL leaves it undefined.
  const toSdr = `let v = clamp(rgb, vec3f(1e-6), vec3f(1));
    ${TO_LIGHT[format.transfer]}
    ${gamut ? `light = light * mat3x3f(${gamut.map((value) => value.toFixed(6))});` : ""}
    ${format.transfer === "sdr" ? "" : toneCurve()}
    return pow(clamp(light, vec3f(1e-12), vec3f(1)), vec3f(${1 / GAMMA}));`;
  return `fn colour(texel: vec3f) -> vec3f {
    ${toRgb(format, layout)}
    ${needsSdr(format) ? toSdr : "return saturate(rgb);"}
  }`;
}
