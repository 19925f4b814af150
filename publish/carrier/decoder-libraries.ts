// Tells from FFmpeg's configuration what is inside a decoder.
import { Buffer } from "node:buffer";
import { type Item, piecesOf } from "./item.ts";

const LONGEST_CONFIGURATION = 8192;

/** Each library's name and licence, by the option that links it. After "with" come those that it cannot be built without. */
const LIBRARIES: Record<string, string> = {
  alsa: "alsa-lib (LGPL-2.1-or-later)",
  amf: "AMD Advanced Media Framework headers (MIT)",
  chromaprint: "Chromaprint (LGPL-2.1-or-later)",
  ffnvcodec: "nv-codec-headers (MIT)",
  fontconfig: "Fontconfig (HPND-sell-variant)",
  gmp: "GMP (LGPL-3.0-or-later)",
  iconv: "libiconv (LGPL-2.1-or-later)",
  ass: "libass (ISC)",
  bluray: "libbluray (LGPL-2.1-or-later)",
  dav1d: "dav1d (BSD-2-Clause)",
  drm: "libdrm (MIT)",
  "fdk-aac": "fdk-aac, the Fraunhofer FDK AAC Codec Library for Android (FDK-AAC)",
  freetype: "FreeType (FTL)",
  fribidi: "GNU FriBidi (LGPL-2.1-or-later)",
  harfbuzz: "HarfBuzz (MIT-Modern-Variant)",
  jxl: "libjxl (BSD-3-Clause), with Highway (Apache-2.0) and Brotli (MIT)",
  lzma: "liblzma (0BSD)",
  mp3lame: "LAME (LGPL-2.0-or-later)",
  opencl: "OpenCL headers and loader (Apache-2.0)",
  openmpt: "libopenmpt (BSD-3-Clause)",
  openssl: "OpenSSL (Apache-2.0)",
  opus: "Opus (BSD-3-Clause)",
  placebo: "libplacebo (LGPL-2.1-or-later)",
  rkmpp: "Rockchip MPP (Apache-2.0)",
  rkrga: "Rockchip RGA (Apache-2.0)",
  shaderc: "shaderc (Apache-2.0), with glslang (BSD-3-Clause) and SPIRV-Tools (Apache-2.0)",
  srt: "SRT (MPL-2.0)",
  svtav1: "SVT-AV1 (BSD-3-Clause-Clear)",
  theora: "Theora (BSD-3-Clause)",
  vaapi: "libva (MIT)",
  vorbis: "Vorbis (BSD-3-Clause), with Ogg (BSD-3-Clause)",
  vpl: "Intel VPL (MIT)",
  vpx: "libvpx (BSD-3-Clause)",
  vulkan: "Vulkan headers (Apache-2.0)",
  webp: "libwebp (BSD-3-Clause)",
  whisper: "whisper.cpp (MIT), with ggml (MIT)",
  x264: "x264 (GPL-2.0-or-later)",
  x265: "x265 (GPL-2.0-or-later)",
  xcb: "libxcb (MIT)",
  xml2: "libxml2 (MIT)",
  zimg: "zimg (WTFPL)",
  zlib: "zlib (Zlib)",
  zvbi: "ZVBI (LGPL-2.0-or-later)",
};

/** Options that choose FFmpeg's own code, or an interface of the system's. */
const NO_LIBRARY = new RegExp(
  "^(gpl|version3|static|pic|neon|runtime-cpudetect|cross-compile|lto|v4l2|xcbgrab|cuda(-llvm)?|cuvid|nv(dec|enc)|" +
    "d3d1.va|dxva2|mediafoundation|schannel|(audio|video)toolbox|avfoundation|metal|securetransport)$",
);

/** The options that FFmpeg was built with, which its binary holds as text. */
export async function configurationOf(decoder: Item): Promise<string | undefined> {
  let tail = Buffer.alloc(0);
  for await (const piece of piecesOf(decoder)) {
    const bytes = Buffer.concat([tail, piece]);
    const at = Math.max(bytes.indexOf("--enable-gpl"), bytes.indexOf("--enable-nonfree"));
    const end = at < 0 ? -1 : bytes.indexOf(0, at);
    if (end >= 0) return bytes.toString("latin1", bytes.lastIndexOf(0, at) + 1, end).replace(/[^ -~]/g, "");
    tail = bytes.subarray(-LONGEST_CONFIGURATION);
  }
}

/** A line for each library that a configuration links. One that we do not know is named by its option. */
export function librariesIn(configuration: string): string[] {
  const options = configuration.matchAll(/--enable-(?:(?:in|out)dev=)?([\w-]+)/g).map(([, option]) => option);
  const lines = options.filter((option) => !NO_LIBRARY.test(option)).map((option) => {
    const key = option.replace(/^lib/, "");
    return Object.hasOwn(LIBRARIES, key) ? LIBRARIES[key] : `${option} (its licence is in its source)`;
  });
  return [...new Set(lines)].sort((a, b) => a.toLowerCase() < b.toLowerCase() ? -1 : 1);
}
