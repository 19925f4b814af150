import type { Buffer } from "node:buffer";
import { parseBinary, type ReadAt } from "./binary.ts";
import type { Target } from "./targets.ts";

/** What a Linux library asks of the system. */
export interface ElfNeeds {
  readonly arch: Target["arch"] | undefined;
  /** The names of the libraries that it links. */
  readonly libraries: readonly string[];
  /** Where it says to look for them. */
  readonly folders: readonly string[];
  /** The oldest glibc that it runs on, as N of 2.N. */
  readonly glibcMinor: number;
}

const MAGIC_64_BIT_LITTLE_ENDIAN = "7f454c460201";
const MACHINES: Record<number, Target["arch"]> = { 62: "x86_64", 183: "aarch64" };
const [PT_LOAD, PT_DYNAMIC] = [1, 2];
const [DT_NEEDED, DT_STRTAB, DT_STRSZ, DT_RPATH, DT_RUNPATH] = [1, 5, 10, 15, 29];
const [HEADER_BYTES, SEGMENT_BYTES, TAG_BYTES] = [64, 56, 16];

function parse(read: ReadAt): ElfNeeds | undefined {
  const number = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
  const header = read(0, HEADER_BYTES);
  if (header.toString("hex", 0, 6) !== MAGIC_64_BIT_LITTLE_ENDIAN) return undefined;
  const table = read(number(header, 32), header.readUInt16LE(56) * SEGMENT_BYTES);
  const segments = Array.from({ length: table.length / SEGMENT_BYTES }, (_, index) => {
    const at = index * SEGMENT_BYTES;
    const [offset, address, bytes] = [8, 16, 32].map((field) => number(table, at + field));
    return { type: table.readUInt32LE(at), offset, address, bytes };
  });
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  const tags = read(dynamic?.offset ?? 0, dynamic?.bytes ?? 0);
  const valuesOf = (tag: number): number[] =>
    Array.from({ length: tags.length / TAG_BYTES }, (_, index) => index * TAG_BYTES)
      .filter((at) => number(tags, at) === tag).map((at) => number(tags, at + 8));
  const [[address], [length]] = [valuesOf(DT_STRTAB), valuesOf(DT_STRSZ)];
  const home = segments.findLast((segment) => segment.type === PT_LOAD && segment.address <= address);
  const strings = home ? read(address - home.address + home.offset, length ?? 0).toString("latin1") : "";
  const textsOf = (tag: number): string[] => valuesOf(tag).map((at) => strings.slice(at, strings.indexOf("\0", at)));
  return {
    arch: MACHINES[header.readUInt16LE(18)],
    libraries: textsOf(DT_NEEDED).filter((name) => /^[\w+][\w+.-]*$/.test(name)),
    folders: [...textsOf(DT_RUNPATH), ...textsOf(DT_RPATH)].flatMap((list) => list.split(":")),
    glibcMinor: strings.matchAll(/\0GLIBC_2\.(\d{1,3})/g).reduce((most, [, minor]) => Math.max(most, +minor), 0),
  };
}

/** Reads a 64-bit Linux library or program, of any processor. Undefined for a file that is none. */
export function elfNeeds(path: string): ElfNeeds | undefined {
  return parseBinary(path, parse);
}
