/** The start of an RFC 6381 name, what it codes, and FFmpeg's name for it. */
const CODECS: readonly (readonly [RegExp, "video" | "audio" | "text", string])[] = [
  [/^(avc|dva[1v])/i, "video", "h264"],
  [/^(hvc|hev|dvh)/i, "video", "hevc"],
  [/^(av01|av1|dav1)/i, "video", "av1"],
  [/^vp0?9/i, "video", "vp9"],
  [/^vp0?8/i, "video", "vp8"],
  [/^(vvc|vvi)/i, "video", "vvc"],
  [/^mp4v/i, "video", "mpeg4"],
  [/^(mp4a\.(40\.34|6[9b])|mp3)/i, "audio", "mp3"],
  [/^(ac-3|mp4a\.a5)/i, "audio", "ac3"],
  [/^(ec-3|mp4a\.a6)/i, "audio", "eac3"],
  [/^mp4a/i, "audio", "aac"],
  [/^ac-4/i, "audio", "ac4"],
  [/^opus/i, "audio", "opus"],
  [/^vorbis/i, "audio", "vorbis"],
  [/^flac/i, "audio", "flac"],
  [/^alac/i, "audio", "alac"],
  [/^dts/i, "audio", "dts"],
  [/^mh[am]1/i, "audio", "mpegh_3d_audio"],
  [/^(wvtt|vtt)/i, "text", "webvtt"],
  [/^(stpp|ttml)/i, "text", "ttml"],
];

/** The names in a `codecs` attribute. */
export function splitCodecs(text: string | undefined): string[] {
  return text?.split(",").map((name) => name.trim()).filter(Boolean) ?? [];
}

/** FFmpeg's name for the first of some RFC 6381 codecs that is of a kind. */
export function codecOf(codecs: readonly string[], kind: "video" | "audio" | "text"): string | undefined {
  return codecs.map((codec) => CODECS.find(([pattern]) => pattern.test(codec))).find((row) => row?.[1] === kind)?.[2];
}
