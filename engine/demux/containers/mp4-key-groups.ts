// The `seig` sample groups of ISO/IEC 23001-7, by which samples differ from their track in key, IV size or pattern.
import type { Buffer } from "node:buffer";
import type { SampleEncryption } from "../../decrypt/cenc.ts";
import { type Box, childrenOf, isKeyGroupBox, type TappedBox } from "./mp4-tap.ts";

/** In a fragment, a group number above this one counts in the fragment's own list. */
const LOCAL_GROUPS = 0x10000;
const MAX_SAMPLES = 10_000_000;
const IV_BYTES = 16;

/** A `seig` entry, or a track's `tenc`. */
interface Group extends Pick<SampleEncryption, "cryptBlocks" | "skipBlocks" | "keyId"> {
  encrypted: boolean;
  ivBytes: number;
  constantIv: Uint8Array;
}

interface Track {
  scheme: string;
  usual: Group | undefined;
  groups: Group[];
  /** The group of the samples that `sbgp` leaves out. */
  defaultGroup: number;
  sampleBytes: number;
}

/** How a sample is encrypted; null for a clear one. Without `subsamples`, FFmpeg knows those and the IV. */
export type SampleKey = (Partial<SampleEncryption> & Omit<SampleEncryption, "iv" | "subsamples">) | null;

/** Reads a box's content from front to back, and throws at its end. */
class Fields {
  readonly version: number;
  readonly flags: number;
  #at = 8;

  constructor(private readonly box: Buffer) {
    this.version = this.number(1);
    this.flags = this.number(3);
  }

  number(bytes = 4): number {
    return this.bytes(bytes).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** A number that is there only if a flag is set. */
  optional(flag: number, bytes = 4): number | undefined {
    return this.flags & flag ? this.number(bytes) : undefined;
  }

  bytes(count: number): Buffer {
    if (this.#at + count > this.box.length) throw new RangeError("the box is too short");
    return this.box.subarray(this.#at, this.#at += count);
  }

  list<T>(count: number, read: () => T): T[] {
    if (count > MAX_SAMPLES) throw new RangeError("too many samples");
    return Array.from({ length: count }, read);
  }
}

function fieldsOf(boxes: readonly Box[], type: string): Fields | undefined {
  const box = boxes.find((box) => box.type === type && (!["sgpd", "sbgp"].includes(type) || isKeyGroupBox(box)));
  return box && new Fields(box.bytes);
}

function readGroup(fields: Fields): Group {
  const [, pattern, encrypted, ivBytes] = fields.bytes(4);
  const keyId = fields.bytes(16).toString("hex");
  const constantIv = Uint8Array.from(fields.bytes(encrypted && ivBytes === 0 ? fields.number(1) : 0));
  return { cryptBlocks: pattern >> 4, skipBlocks: pattern & 15, encrypted: encrypted > 0, ivBytes, keyId, constantIv };
}

function readGroups(boxes: readonly Box[]): Pick<Track, "groups" | "defaultGroup"> {
  const sgpd = fieldsOf(boxes, "sgpd");
  if (!sgpd) return { groups: [], defaultGroup: 0 };
  sgpd.bytes(4);
  const entryBytes = sgpd.version >= 1 ? sgpd.number() : undefined;
  const defaultGroup = sgpd.version >= 2 ? sgpd.number() : 0;
  const groups = sgpd.list(sgpd.number(), () => {
    const length = entryBytes === 0 ? sgpd.number() : entryBytes ?? 0;
    const group = readGroup(sgpd);
    sgpd.bytes(Math.max(0, length - 21 - (group.constantIv.length || -1)));
    return group;
  });
  return { groups, defaultGroup };
}

/** The group number of each sample in turn, for as many as the box lists. */
function* groupNumbers(sbgp: Fields | undefined): Generator<number, undefined> {
  if (!sbgp) return;
  sbgp.bytes(sbgp.version === 1 ? 8 : 4);
  for (let runs = sbgp.number(); runs > 0; runs--) {
    const [count, group] = [sbgp.number(), sbgp.number()];
    for (let sample = 0; sample < count; sample++) yield group;
  }
}

function tableOffsets(boxes: readonly Box[]): number[] {
  const [stsz, stsc, stco, co64] = ["stsz", "stsc", "stco", "co64"].map((type) => fieldsOf(boxes, type));
  const chunks = stco ?? co64;
  if (!stsz || !stsc || !chunks) return [];
  const [usualBytes, samples] = [stsz.number(), Math.min(stsz.number(), MAX_SAMPLES)];
  const runs = stsc.list(stsc.number(), () => [stsc.number(), stsc.number(), stsc.number()]);
  const offsets: number[] = [];
  for (let chunk = 1, run = 0, count = chunks.number(); chunk <= count; chunk++) {
    while (runs[run + 1]?.[0] <= chunk) run++;
    let offset = chunks.number(stco ? 4 : 8);
    for (let left = runs[run]?.[1] ?? 0; left > 0 && offsets.length < samples; left--) {
      offsets.push(offset);
      offset += usualBytes || stsz.number();
    }
  }
  return offsets;
}

function padded(iv: Uint8Array): Uint8Array {
  const whole = new Uint8Array(IV_BYTES);
  whole.set(iv);
  return whole;
}

/** The keys of the samples of one MP4 file that has sample groups, by where in the file each sample lies. */
export class KeyGroups {
  readonly #tracks = new Map<number, Track>();
  readonly #samples = new Map<number, SampleKey>();

  /** Takes the next boxes of the file: first all those of its header at once. Throws a `RangeError` on damage. */
  add(boxes: readonly TappedBox[]): void {
    const starts = boxes.flatMap(({ type }, index) => type === "tkhd" ? [index] : []);
    starts.forEach((start, index) => this.#addTrack(boxes.slice(start, starts[index + 1])));
    for (const box of boxes) {
      if (box.type === "moof") this.#addFragment(box);
      if (box.type !== "trex") continue;
      const trex = new Fields(box.bytes);
      const [id, , , sampleBytes] = trex.list(4, () => trex.number());
      if (this.#tracks.has(id)) this.#tracks.get(id)!.sampleBytes = sampleBytes;
    }
  }

  /** Undefined where no group says anything, and the track's own key holds. */
  at(offset: number): SampleKey | undefined {
    return this.#samples.get(offset);
  }

  #addTrack(boxes: readonly Box[]): void {
    const tkhd = new Fields(boxes[0].bytes);
    tkhd.bytes(tkhd.version === 1 ? 16 : 8);
    const stsd = boxes.find(({ type }) => type === "stsd")?.bytes;
    const within = (type: string): Fields | undefined => {
      const at = stsd?.indexOf(type, Math.max(0, stsd.indexOf("sinf"))) ?? -1;
      return at < 4 ? undefined : new Fields(stsd!.subarray(at - 4));
    };
    const tenc = within("tenc");
    const scheme = within("schm")?.bytes(4).toString("latin1") ?? "cenc";
    const track = { scheme, usual: tenc && readGroup(tenc), ...readGroups(boxes), sampleBytes: 0 };
    this.#tracks.set(tkhd.number(), track);
    if (track.groups.length > 0) this.#addSamples(track, boxes, tableOffsets(boxes), track);
  }

  #addFragment(moof: TappedBox): void {
    let offset = moof.offset;
    for (const traf of childrenOf(moof.bytes).filter(({ type }) => type === "traf")) {
      const boxes = childrenOf(traf.bytes);
      const tfhd = fieldsOf(boxes, "tfhd");
      const track = tfhd && this.#tracks.get(tfhd.number());
      if (!tfhd || !track) continue;
      const base = tfhd.optional(0x1, 8) ?? (tfhd.flags & 0x20000 ? moof.offset : offset);
      const usualBytes = [0x2, 0x8, 0x10].map((flag) => tfhd.optional(flag))[2] ?? track.sampleBytes;
      const offsets: number[] = [];
      offset = base;
      for (const trun of boxes.filter(({ type }) => type === "trun").map(({ bytes }) => new Fields(bytes))) {
        const [count, relative] = [trun.number(), trun.optional(0x1), trun.optional(0x4)];
        if (relative !== undefined) offset = base + (relative | 0);
        if (offsets.length + count > MAX_SAMPLES) throw new RangeError("too many samples");
        for (let sample = 0; sample < count; sample++) {
          offsets.push(offset);
          offset += [0x100, 0x200, 0x400, 0x800].map((flag) => trun.optional(flag))[1] ?? usualBytes;
        }
      }
      this.#addSamples(track, boxes, offsets, readGroups(boxes));
    }
  }

  #addSamples(
    track: Track,
    boxes: readonly Box[],
    offsets: number[],
    own: Pick<Track, "groups" | "defaultGroup">,
  ): void {
    if (!track.usual || (track.groups.length === 0 && !boxes.some(isKeyGroupBox))) return;
    const numbers = groupNumbers(fieldsOf(boxes, "sbgp"));
    const senc = fieldsOf(boxes, "senc");
    const described = senc?.number() ?? 0;
    offsets.forEach((offset, index) => {
      const number = numbers.next().value ?? (own.defaultGroup || track.defaultGroup);
      const group = number > LOCAL_GROUPS ? own.groups[number - LOCAL_GROUPS - 1] : track.groups[number - 1];
      const { encrypted, ivBytes, constantIv, ...key } = group ?? own.groups[number - 1] ?? track.usual!;
      const sample: SampleKey = { scheme: track.scheme, ...key };
      if (constantIv.length > 0) sample.iv = padded(constantIv);
      // FFmpeg reads this box with the track's IV size, which a group may change.
      if (senc && index < described) {
        if (ivBytes > 0) sample.iv = padded(senc.bytes(ivBytes));
        const subsample = (): { clearBytes: number; protectedBytes: number } => ({
          clearBytes: senc.number(2),
          protectedBytes: senc.number(),
        });
        sample.subsamples = senc.list(senc.optional(0x2, 2) ?? 0, subsample);
      }
      this.#samples.set(offset, encrypted ? sample : null);
    });
  }
}
