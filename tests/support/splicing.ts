// Media that no muxer writes in one go: joined recordings, tables that change, ordered chapters.
import { Buffer } from "node:buffer";
import { samples } from "../../mod.ts";
import { ffmpeg, peerHashes } from "./ffmpeg.ts";

/** Encodes each part by itself, and joins them. Gives the bytes, and FFmpeg's hashes of the parts' frames. */
export async function joined(folder, type, ...parts) {
  const made = await Promise.all(parts.map(async (part, index) => {
    const path = folder.file(`part${index}.${type}`);
    await ffmpeg(part, [path]);
    return { bytes: await Deno.readFile(path), hashes: part.includes("testsrc") ? await peerHashes(path) : [] };
  }));
  return { bytes: Buffer.concat(made.map(({ bytes }) => bytes)), hashes: made.flatMap(({ hashes }) => hashes) };
}

/** The bytes as a stream that cannot seek, in pieces of an awkward size. */
export const piped = (bytes, size = 1000) =>
  ReadableStream.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size)),
  );

/** The pitch, to 20 Hz, of a fifth of a second from a position, reached by a seek. */
export async function pitchAt(input, startSeconds, options) {
  const pieces = samples(input, { startSeconds, endSeconds: startSeconds + 0.2, channels: 1, ...options });
  const heard = (await Array.fromAsync(pieces)).flatMap(({ data }) => [...data]);
  return Math.round(heard.filter((sample, at) => heard[at - 1] < 0 && sample >= 0).length / 4) * 20;
}

function crc(bytes) {
  let sum = -1;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) sum = sum << 1 ^ ((sum >>> 31 ^ byte >> bit & 1) ? 0x04c11db7 : 0);
  }
  return sum;
}

/**
 * Takes PIDs out of FFmpeg's transport stream and its PMT wherever `absent(share of the file)` lists them, as of the
 * next PMT. That comes in the middle of a frame of the PID 0x100, as in a broadcast.
 */
export function withoutPids(bytes, absent) {
  const packets = Array.from(
    { length: bytes.length / 188 },
    (_, at) => Buffer.from(bytes.subarray(at * 188, (at + 1) * 188)),
  );
  const pidOf = (packet) => packet.readUInt16BE(1) & 0x1fff;
  const kept = [];
  let [gone, version, waiting] = [absent(0), 0, undefined];
  packets.forEach((packet, at) => {
    if (pidOf(packet) === 0x1000) {
      const now = absent(at / packets.length);
      if (now.join() !== gone.join()) version++;
      const section = packet.subarray(5, 8 + (packet.readUInt16BE(6) & 0xfff) - 4);
      const entries = [];
      for (let start = 12, end; start < section.length; start = end) {
        end = start + 5 + (section.readUInt16BE(start + 3) & 0xfff);
        if (!now.includes(section.readUInt16BE(start + 1) & 0x1fff)) entries.push(section.subarray(start, end));
      }
      const table = Buffer.concat([section.subarray(0, 12), ...entries, Buffer.alloc(4)]);
      table.writeUInt16BE(0xb000 | table.length - 3, 1);
      table[5] = 0xc1 | version << 1;
      table.writeInt32BE(crc(table.subarray(0, -4)), table.length - 4);
      table.copy(packet.fill(0xff, 5), 5);
      gone = now;
      if (kept.length > 3) waiting = packet;
      else kept.push(packet);
    } else if (!gone.includes(pidOf(packet))) {
      kept.push(packet);
      if (waiting && pidOf(packet) === 0x100) waiting = void kept.push(waiting);
    }
  });
  return Buffer.concat(kept);
}

/** A Matroska element, of a number, a text or other elements. */
export function element(id, ...content) {
  const wide = (number) => Buffer.from(number.toString(16).padStart(16, "0"), "hex");
  const body = Buffer.concat(content.map((one) => typeof one === "number" ? wide(one) : Buffer.from(one)));
  return Buffer.concat([Buffer.from(id.toString(16), "hex"), wide(body.length).fill(1, 0, 1), body]);
}

let chapterUid = 0;

/** A chapter from and to so many seconds, with any further elements. */
export const chapter = (from, to, title, ...more) =>
  element(
    0xb6,
    element(0x73c4, ++chapterUid),
    element(0x91, Math.round(from * 1e9)),
    ...to === undefined ? [] : [element(0x92, Math.round(to * 1e9))],
    element(0x80, element(0x85, title)),
    ...more,
  );

/** Puts editions into a Matroska file that FFmpeg wrote with `-reserve_index_space 4096`, in the room left over. */
export function withEditions(bytes, ...editions) {
  const file = Buffer.from(bytes);
  const chapters = element(0x1043a770, ...editions);
  const cluster = file.indexOf(Buffer.from("1f43b675", "hex"));
  const padding = file.lastIndexOf(0xec, file.indexOf(Buffer.alloc(2000)));
  const rest = element(0xec, Buffer.alloc(cluster - padding - chapters.length - 9));
  Buffer.concat([chapters, rest]).copy(file, padding);
  return file;
}
