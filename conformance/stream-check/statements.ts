// Whether what a manifest says of a rendition's size, codecs and bit rate is true.
import { codecOf } from "../../engine/adaptive/manifest/codecs.ts";
import { KINDS } from "../../engine/demux/packet.ts";
import type { Measured, MeasuredSegment, Span } from "./measured.ts";

/** RFC 8216 wants no segment above the stated rate; Apple's checker allows this much more. */
const PEAK_FACTOR = 1.1;
/** Packagers often state what the encoder was asked for. Beyond these, a player's choice is plainly misled. */
const [UNDERSTATED_FACTOR, OVERSTATED_FACTOR] = [1.5, 8];
/** A difference too small to change a player's choice. */
const TRIFLING_BITS = 200_000;

/** Calls `judge` for each segment, and adds what it finds unless the segment before had the same fault. */
function onChange(
  measured: Measured,
  check: "size" | "codec",
  judge: (one: MeasuredSegment) => string | undefined,
  severity?: "warning",
): void {
  let last: string | undefined;
  for (const one of measured.segments.filter(({ video, audio }) => video || audio)) {
    const what = judge(one);
    if (what && what !== last) measured.find(check, one, what, severity);
    last = what;
  }
}

/** Finds pictures of another size than is stated. */
export function checkSize(measured: Measured): void {
  const { width, height } = measured.rendition;
  const fits = ([across, down]: number[]): boolean =>
    Math.abs(across - (width ?? across)) <= 1 && Math.abs(down - (height ?? down)) <= 1;
  onChange(measured, "size", ({ video }) => {
    const sizes = video?.sizes ?? (video?.info.width ? [[video.info.width, video.info.height!]] : undefined);
    if (sizes && !sizes.some(fits)) {
      return `has a picture of ${sizes[0].join("x")}, but ${width ?? "?"}x${height ?? "?"} is stated.`;
    }
  });
}

/** The profile and level in an H.264 or HEVC codec's name, as FFmpeg numbers them. */
function profileIn(codecs: readonly string[]): { name: string; profile: number; level: number } | undefined {
  for (const name of codecs) {
    const [, avcProfile, avcLevel] = /^avc\d\.([\da-f]{2})[\da-f]{2}([\da-f]{2})$/i.exec(name) ?? [];
    if (avcProfile) return { name, profile: parseInt(avcProfile, 16), level: parseInt(avcLevel, 16) };
    const [, profile, level] = /^(?:hvc|hev)1\.(\d+)\.[\da-f]+\.[LH](\d+)/i.exec(name) ?? [];
    if (profile) return { name, profile: Number(profile), level: Number(level) };
  }
}

/** Finds codecs that are not those stated. A browser chooses its decoders by the statement. */
export function checkCodecs(measured: Measured): void {
  const { codecs, audioGroup } = measured.rendition;
  // A codec that has no name here cannot be judged.
  if (
    codecs.length === 0 ||
    codecs.some((codec) => !codecOf([codec], "video") && !codecOf([codec], "audio") && !codecOf([codec], "text"))
  ) return;
  for (const kind of KINDS) {
    const named = codecs.flatMap((codec) => codecOf([codec], kind) ?? []);
    const isAbsent = named.length > 0 && !(kind === "audio" && audioGroup) &&
      !measured.segments.some((one) => one[kind]);
    onChange(measured, "codec", (one) => {
      const real = one[kind]?.info.codec.replace("aac_latm", "aac").replace("mp2", "mp3");
      if (isAbsent) return `has no ${kind}, but ${codecs.join(", ")} is stated.`;
      if (real && !named.includes(real)) return `has its ${kind} in ${real}, but ${codecs.join(", ")} is stated.`;
    });
  }
  const stated = profileIn(codecs);
  const beyond = (what: "profile" | "level") => ({ video }: { video?: Span }): string | undefined => {
    // FFmpeg keeps H.264's constraint flags above the profile's byte.
    const real = video?.info.codec === codecOf(codecs, "video") && video![what] > 0 ? video![what] & 0xff : 0;
    if (real > stated![what]) return `needs ${what} ${real}, but ${stated!.name} states ${stated![what]}.`;
  };
  if (!stated) return;
  onChange(measured, "codec", beyond("profile"));
  onChange(measured, "codec", beyond("level"), "warning");
}

function rateOf(segments: readonly MeasuredSegment[], bytes: "bytes" | "mediaBytes"): number {
  const secondsOf = ({ video, audio }: MeasuredSegment): number =>
    (video ?? audio)!.endSeconds - (video ?? audio)!.startSeconds;
  const read = segments.filter(({ video, audio }) => video || audio);
  const seconds = read.reduce((sum, one) => sum + secondsOf(one), 0);
  return seconds > 0 ? 8 * read.reduce((sum, one) => sum + one[bytes], 0) / seconds : 0;
}

/** Finds a bit rate that is not that stated. An HLS variant's statement includes the largest of its `sounds`. */
export function checkBitRate(measured: Measured, sounds: readonly Measured[]): void {
  const { segments, rendition: { bandwidth, averageBandwidth = bandwidth } } = measured;
  const soundBits = Math.max(0, ...sounds.map((sound) => rateOf(sound.segments, "mediaBytes")));
  const meanBits = rateOf(segments, "mediaBytes") + soundBits;
  // A short last segment is mostly its key frame.
  const peak = segments.slice(0, Math.max(1, segments.length - 1))
    .reduce((most, one) => rateOf([one], "bytes") > rateOf([most], "bytes") ? one : most, segments[0]);
  if (!bandwidth || meanBits === soundBits) return;
  const peakBits = rateOf([peak], "bytes") + soundBits;
  const kbps = (bits: number): string => `${Math.round(bits / 1000)} kbit/s`;
  const statedBits = Math.min(bandwidth, averageBandwidth);
  if (meanBits > statedBits * UNDERSTATED_FACTOR) {
    measured.find(
      "bit-rate",
      peak,
      `has ${kbps(peakBits)}, and its rendition ${kbps(meanBits)} on average, but ${kbps(statedBits)} is stated.`,
    );
  } else if (bandwidth > Math.max(peakBits * OVERSTATED_FACTOR, peakBits + TRIFLING_BITS)) {
    measured.find(
      "bit-rate",
      peak,
      `is its rendition's largest, with ${kbps(peakBits)}, but ${kbps(bandwidth)} is stated.`,
    );
  } else if (peakBits > bandwidth * PEAK_FACTOR) {
    measured.find("bit-rate", peak, `has ${kbps(peakBits)}, but ${kbps(bandwidth)} is stated.`, "warning");
  }
}
