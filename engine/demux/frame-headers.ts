// FFmpeg times these frames at the stream's first sample rate. Each frame's own header has the true one.

const ADTS_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const FLAC_RATES = [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];

/** What a frame of sound says of itself. */
export interface FrameHeader {
  samples: number;
  sampleRate: number;
}

/** Reads a frame's header, or gives undefined where it has none or does not tell. */
export type HeaderReader = (frame: Uint8Array) => FrameHeader | undefined;

/** AAC in ADTS: ISO/IEC 14496-3 section 1.A.2. */
export const adtsHeader: HeaderReader = (frame) => {
  const sampleRate = ADTS_RATES[frame[2] >> 2 & 0xf];
  if (frame.length < 7 || frame[0] !== 0xff || (frame[1] & 0xf6) !== 0xf0 || !sampleRate) return undefined;
  return { samples: 1024 * ((frame[6] & 3) + 1), sampleRate };
};

/** FLAC: RFC 9639 section 9.1. */
export const flacHeader: HeaderReader = (frame) => {
  if (frame.length < 10 || frame[0] !== 0xff || (frame[1] & 0xfe) !== 0xf8) return undefined;
  const [size, rate] = [frame[2] >> 4, frame[2] & 0xf];
  // The frame's number is coded like a character of UTF-8. What the codes leave open comes after it.
  let at = 4 + Math.max(1, Math.clz32(~(frame[4] << 24)));
  const more = (bytes: number): number => bytes === 1 ? frame[at++] : frame[at++] << 8 | frame[at++];
  const samples = size > 7 ? 1 << size : size > 5 ? more(size - 5) + 1 : size > 1 ? 144 << size : 192 * size;
  const sampleRate = FLAC_RATES[rate] ?? (rate === 12 ? more(1) * 1000 : more(2) * [1, 10, 0][rate - 13]);
  return samples && sampleRate ? { samples, sampleRate } : undefined;
};

/** The same for several frames in a row, which FFmpeg leaves in one packet before something that is no frame. */
export const flacRunHeader: HeaderReader = (frames) => {
  const first = flacHeader(frames);
  for (let at = 0; first && (at = frames.indexOf(0xff, at + 1)) > 0;) {
    const alike = frames[at + 1] === frames[1] && (frames[at + 3] & 0xf) === (frames[3] & 0xf);
    const next = alike ? flacHeader(frames.subarray(at)) : undefined;
    if (next?.sampleRate === first.sampleRate) first.samples += next.samples;
  }
  return first;
};
