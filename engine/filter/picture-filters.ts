import type { VideoFormat } from "../decode/frame.ts";
import { type Conversion, HDR, needsSdr } from "../output/renderer.ts";

const MATRICES = { bt601: "smpte170m", bt709: "bt709", bt2020: "bt2020nc", rgb: "gbr" } as const;
const RANGES = { limited: "tv", full: "pc" } as const;
const TRANSFERS = { sdr: "bt709", pq: "smpte2084", hlg: "arib-std-b67" } as const;
const PRIMARIES = {
  "bt601-525": "smpte170m",
  "bt601-625": "bt470bg",
  bt709: "bt709",
  bt2020: "bt2020",
  p3: "smpte432",
} as const;
/** Up to here one thread is quick enough, and waking more would only add to the cost. */
const ONE_THREAD_PIXELS = 1920 * 1088;
const TONE_CURVE = `tonemap=mobius:param=${HDR.knee}:desat=0:peak=${HDR.peakNits / HDR.whiteNits}`;

/** The format that a conversion leads to; `from` itself when it changes nothing. */
export function convertedFormat(from: VideoFormat, conversion: Conversion): VideoFormat {
  const { width = from.width, height = from.height, pixelFormat = from.pixelFormat } = conversion;
  const toSdr = conversion.sdr === true && needsSdr(from);
  const rgb = /rgb|bgr|gbr|pal8|bayer/.test(pixelFormat);
  const matrix = conversion.matrix ?? (toSdr ? "bt709" : from.matrix);
  const range = conversion.range ?? (from.matrix === "rgb" ? "limited" : from.range);
  const to: VideoFormat = {
    ...from,
    width,
    height,
    pixelFormat,
    matrix: rgb ? "rgb" : matrix === "rgb" ? "bt709" : matrix,
    range: rgb || (/^(yuvj|gray|ya|mono)/.test(pixelFormat) && pixelFormat !== from.pixelFormat) ? "full" : range,
    primaries: toSdr ? "bt709" : from.primaries,
    transfer: toSdr ? "sdr" : from.transfer,
    pixelAspect: from.pixelAspect * ((from.width * height) / (from.height * width)),
  };
  return (Object.keys(to) as (keyof VideoFormat)[]).every((key) => to[key] === from[key]) ? from : Object.freeze(to);
}

/** Whether a format is YUV in three planes. */
export function isPlanarYuv(pixelFormat: string): boolean {
  return /^yuvj?4[1-4][0-4]p(\d+le)?$/.test(pixelFormat);
}

/** zimg is as exact as swscale's exact mode at a fifth of the cost, but takes only planes, in whole chroma samples. */
function suitsZimg({ pixelFormat, width, height }: VideoFormat): boolean {
  return /^(yuvj?444|gbr)p(\d+le)?$/.test(pixelFormat) ||
    (/^yuvj?42[02]p(\d+le)?$/.test(pixelFormat) && width % 2 === 0 && height % 2 === 0);
}

const chromaSite = (format: VideoFormat): string => format.chromaLocation.replace("-", "");

function swscale(to: VideoFormat, flags: string): string {
  const matrix = to.matrix === "rgb" ? "" : `:out_color_matrix=${MATRICES[to.matrix]}:out_chroma_loc=${chromaSite(to)}`;
  return `scale=${to.width}:${to.height}:flags=${flags}:out_range=${
    RANGES[to.range]
  }${matrix},format=${to.pixelFormat}`;
}

const exactSwscale = (to: VideoFormat): string => swscale(to, "bicubic+accurate_rnd+full_chroma_int");

function zscale(to: VideoFormat, options: string): string {
  return `zscale=${to.width}:${to.height}:m=${MATRICES[to.matrix]}:r=${RANGES[to.range]}:c=${chromaSite(to)}` +
    `:${options},format=${to.pixelFormat}`;
}

/** The last step, by zimg where it can, from a format that zimg takes. */
function fromPlanes(to: VideoFormat, options: string): string {
  if (suitsZimg(to)) return zscale(to, options);
  if (/^(a?(rgb|bgr)(a|0|24)?|0rgb|0bgr)$/.test(to.pixelFormat)) {
    // Only bytes are moved here. The flag picks swscale's newer code, which does that five times as fast.
    const pack = `scale=flags=unstable:threads=1,format=${to.pixelFormat}`;
    return `${zscale({ ...to, pixelFormat: "gbrp" }, options)},${pack}`;
  }
  return `${zscale({ ...to, pixelFormat: "gbrp16le", matrix: "rgb", range: "full" }, options)},${exactSwscale(to)}`;
}

/** Changes layout, size, matrix and range, and leaves the light as it is. */
function reshape(from: VideoFormat, to: VideoFormat, cheap: boolean): string {
  // swscale's quick paths leave the last column of an odd width unwritten.
  if (cheap && from.width % 2 === 0 && (to.matrix === "rgb" || to.matrix === from.matrix)) {
    return swscale(to, "bilinear");
  }
  if (!suitsZimg(from)) return exactSwscale(to);
  const resized = from.width !== to.width || from.height !== to.height;
  const deep = from.pixelFormat.endsWith("le");
  const threads = Math.max(from.width * from.height, to.width * to.height) <= ONE_THREAD_PIXELS ? ":threads=1" : "";
  return fromPlanes(to, `f=${resized ? "bicubic" : "bilinear"}:d=${deep ? "ordered" : "none"}${threads}`);
}

/** Brings HDR and wide gamuts to BT.709, at the smaller of the two sizes: it costs by the pixel. */
function toSdr(from: VideoFormat, to: VideoFormat, cheap: boolean): string {
  const { width, height } = to.width * to.height < from.width * from.height ? to : from;
  const hdr = from.transfer !== "sdr";
  if (cheap && hdr && from.matrix === "bt2020") {
    const even = { ...from, width: width + width % 2, height: height + height % 2, pixelFormat: "yuv420p10le" };
    return `${swscale(even, "bilinear")},tonemapx=${TONE_CURVE}:t=bt709:m=bt709:p=bt709:r=tv:format=yuv420p,` +
      reshape({ ...even, pixelFormat: "yuv420p", matrix: "bt709", range: "limited" }, to, true);
  }
  const planes = { ...from, width, height, pixelFormat: from.matrix === "rgb" ? "gbrp16le" : "yuv444p16le" };
  const light = { ...planes, pixelFormat: "gbrpf32le", matrix: "rgb", range: "full" } as const;
  return [
    ...suitsZimg(from) ? [] : [exactSwscale(planes)],
    zscale(light, `f=bicubic:t=linear:p=bt709:npl=${HDR.whiteNits}`),
    ...hdr ? [`tonemap=${TONE_CURVE}`] : [],
    // Encoded before it is enlarged: scaling in linear light rings around highlights.
    zscale(light, "t=bt709"),
    fromPlanes(to, "f=bicubic:d=ordered"),
  ].join(",");
}

/** FFmpeg's filters for a conversion. `cheap` ones are less exact, and several times as fast. */
export function conversionFilters(from: VideoFormat, to: VideoFormat, cheap: boolean): string {
  // The format holds our guesses for what the media left unsaid; FFmpeg's would be others.
  const tags = `setparams=colorspace=${MATRICES[from.matrix]}:range=${RANGES[from.range]}` +
    `:color_primaries=${PRIMARIES[from.primaries]}:color_trc=${TRANSFERS[from.transfer]}` +
    `:chroma_location=${chromaSite(from)}`;
  const sameLight = from.transfer === to.transfer && from.primaries === to.primaries;
  return `${tags},${(sameLight ? reshape : toSdr)(from, to, cheap)}`;
}
