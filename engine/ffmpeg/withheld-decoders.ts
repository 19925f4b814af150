import { av, Codec, type FormatContext } from "./av.ts";

/**
 * Codecs whose decoder is never opened. AC-4's is a patch that FFmpeg itself has not taken: where a stream has
 * something that it does not implement, such as object audio, it fails an assertion and so ends the process.
 */
const WITHHELD: readonly number[] = [av.AV_CODEC_ID_AC4];

/** The decoder for a codec, if there is one that can be trusted with any bytes. */
export function safeDecoder(codecId: av.AVCodecID): Codec | null {
  return WITHHELD.includes(codecId) ? null : Codec.findDecoder(codecId);
}

/** Keeps `findStreamInfo`, which decodes a little, from those decoders. Listing the others takes some milliseconds. */
export function withholdDecoders(context: FormatContext): void {
  if (!context.streams.some(({ codecpar }) => WITHHELD.includes(codecpar.codecId))) return;
  const others = Codec.getCodecList().filter((codec) => codec.isDecoder() && !WITHHELD.includes(codec.id));
  context.setOption("codec_whitelist", others.map(({ name }) => name).join(","));
}
