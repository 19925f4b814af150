// A zip writer that streams, keeps Unix permissions, and uses Zip64 where a size or a count needs it.
import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import { constants, crc32, deflateRaw } from "node:zlib";
import { writeAll } from "../../platform/files/whole-output.ts";
import { type Item, modeOf, type OnBytes, piecesOf } from "./item.ts";

const SIGNATURES = { local: 0x04034b50, central: 0x02014b50, end64: 0x06064b50, locator: 0x07064b50, end: 0x06054b50 };
const [STORED, DEFLATED] = [0, 8];
const [VERSION, VERSION_64, MADE_ON_UNIX] = [20, 45, 3 << 8];
const UTF8_NAMES = 1 << 11;
const REGULAR_FILE = 0o100000;
const [FULL_16, FULL_32] = [0xffff, 0xffffffff];
/** An empty last block, which ends a deflate stream. */
const LAST_BLOCK = Uint8Array.of(3, 0);
const PIECES_IN_FLIGHT = 4;

interface Member {
  readonly item: Item;
  readonly offset: number;
  readonly method: number;
  /** Whether its sizes and offset stand in a Zip64 field. */
  readonly wide: boolean;
  crc: number;
  storedBytes: number;
}

/** Little-endian numbers. `widths` has a digit for each: its size in bytes. */
function fields(widths: string, ...values: number[]): Buffer {
  return Buffer.concat(values.map((value, index) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(BigInt(value));
    return bytes.subarray(0, Number(widths[index]));
  }));
}

function dosTime(date: Date): [time: number, day: number] {
  return [
    date.getHours() << 11 | date.getMinutes() << 5 | date.getSeconds() >> 1,
    Math.max(0, date.getFullYear() - 1980) << 9 | date.getMonth() + 1 << 5 | date.getDate(),
  ];
}

function header(
  { item, offset, method, wide, crc, storedBytes }: Member,
  kind: "local" | "central",
  now: Date,
): Buffer {
  const name = Buffer.from(item.path);
  const large = [item.bytes, storedBytes, ...kind === "central" ? [offset] : []];
  const extra = wide ? fields("22888", 1, large.length * 8, ...large) : Buffer.alloc(0);
  const narrow = (value: number): number => wide ? FULL_32 : value;
  const shared = Buffer.concat([
    fields("22222", wide ? VERSION_64 : VERSION, UTF8_NAMES, method, ...dosTime(now)),
    fields("44422", crc, narrow(storedBytes), narrow(item.bytes), name.length, extra.length),
  ]);
  if (kind === "local") return Buffer.concat([fields("4", SIGNATURES.local), shared, name, extra]);
  const rest = fields("22244", 0, 0, 0, (REGULAR_FILE | modeOf(item)) * 0x10000, narrow(offset));
  return Buffer.concat([fields("42", SIGNATURES.central, MADE_ON_UNIX | VERSION_64), shared, rest, name, extra]);
}

async function writeContent(file: Deno.FsFile, member: Member, onBytes: OnBytes): Promise<void> {
  const put = (bytes: Uint8Array): void => {
    writeAll(file, bytes);
    member.storedBytes += bytes.length;
  };
  // Pieces that end in a sync flush join into one stream, so several cores can compress them at once.
  const pending: Promise<Uint8Array>[] = [];
  for await (const piece of piecesOf(member.item)) {
    member.crc = crc32(piece, member.crc);
    if (member.method === STORED) put(piece);
    else {pending.push(
        promisify(deflateRaw)(piece.slice(), { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 1 << 20 }),
      );}
    if (pending.length >= PIECES_IN_FLIGHT) put(await pending.shift()!);
    onBytes(piece.length);
  }
  if (member.method === DEFLATED) [...await Promise.all(pending), LAST_BLOCK].forEach(put);
}

function ending(count: number, start: number, bytes: number, wide: boolean): Buffer {
  const [few, near] = [wide ? FULL_16 : count, wide ? FULL_32 : start];
  const end = fields("42222442", SIGNATURES.end, 0, 0, few, few, bytes, near, 0);
  if (!wide) return end;
  return Buffer.concat([
    fields("4822448888", SIGNATURES.end64, 44, VERSION_64, VERSION_64, 0, 0, count, count, bytes, start),
    fields("4484", SIGNATURES.locator, 0, start + bytes, 1),
    end,
  ]);
}

/** Writes items as a zip. Sizes and offsets from `wideFrom` on use Zip64; it leaves room for deflate's worst case. */
export async function writeZip(
  file: Deno.FsFile,
  items: readonly Item[],
  onBytes: OnBytes,
  wideFrom = 0xff000000,
): Promise<void> {
  const now = new Date();
  const members: Member[] = [];
  let offset = 0;
  for (const item of items) {
    // A reel is encrypted, and does not shrink.
    const method = item.part === "reels" ? STORED : DEFLATED;
    const member = { item, offset, method, wide: Math.max(offset, item.bytes) >= wideFrom, crc: 0, storedBytes: 0 };
    writeAll(file, header(member, "local", now));
    await writeContent(file, member, onBytes);
    file.seekSync(offset, Deno.SeekMode.Start);
    writeAll(file, header(member, "local", now));
    offset = file.seekSync(0, Deno.SeekMode.End);
    members.push(member);
  }
  const directory = Buffer.concat(members.map((member) => header(member, "central", now)));
  writeAll(file, directory);
  writeAll(file, ending(members.length, offset, directory.length, offset >= wideFrom || members.length >= FULL_16));
}
