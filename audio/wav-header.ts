import type { AudioFormat } from "../engine/output/audio-output.ts";

/** The size of one 16-bit sample. */
export const SAMPLE_BYTES = 2;
const FORMAT_PCM = 1;
const FORMAT_EXTENSIBLE = 0xfffe;
const PCM_GUID = [1, 0, 0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
/** The speakers of FFmpeg's usual layout for each number of channels. */
const SPEAKER_MASKS: Record<number, number> = { 3: 0xb, 4: 0x107, 5: 0x37, 6: 0x3f, 7: 0x70f, 8: 0x63f };
const LARGEST_SIZE = 0xffffffff;

const text = (name: string): number[] => [...new TextEncoder().encode(name)];
const little = (value: number, bytes: number): number[] =>
  Array.from({ length: bytes }, (_, index) => Math.floor(value / 256 ** index) % 256);
const chunk = (name: string, body: number[]): number[] => [...text(name), ...little(body.length, 4), ...body];

/**
 * What precedes `dataBytes` of 16-bit PCM. Past 4 GiB it is RF64, whose sizes take the place of a padding chunk, so
 * the header's length depends on the format alone.
 */
export function wavHeader({ sampleRate, channels }: AudioFormat, dataBytes: number): Uint8Array {
  const frameBytes = channels * SAMPLE_BYTES;
  const bits = little(SAMPLE_BYTES * 8, 2);
  const extension = [...bits, ...little(SPEAKER_MASKS[channels] ?? 0, 4), ...PCM_GUID];
  const format = chunk("fmt ", [
    ...little(channels > 2 ? FORMAT_EXTENSIBLE : FORMAT_PCM, 2),
    ...little(channels, 2),
    ...little(sampleRate, 4),
    ...little(sampleRate * frameBytes, 4),
    ...little(frameBytes, 2),
    ...bits,
    ...channels > 2 ? [...little(extension.length, 2), ...extension] : [],
  ]);
  const padding = chunk("JUNK", little(0, 28));
  const riffBytes = "WAVE".length + padding.length + format.length + chunk("data", []).length + dataBytes;
  const large = riffBytes >= LARGEST_SIZE;
  const sizes = [riffBytes, dataBytes, dataBytes / frameBytes].flatMap((size) => little(size, 8));
  return Uint8Array.from([
    ...text(large ? "RF64" : "RIFF"),
    ...little(large ? LARGEST_SIZE : riffBytes, 4),
    ...text("WAVE"),
    ...large ? chunk("ds64", [...sizes, ...little(0, 4)]) : padding,
    ...format,
    ...text("data"),
    ...little(large ? LARGEST_SIZE : dataBytes, 4),
  ]);
}
