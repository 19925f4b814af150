import type { Packet } from "./packet.ts";

const H264 = { slice: 1, idr: 5, sei: 6 };
const RECOVERY_POINT_SEI = 6;
/** HEVC's types of pictures, and among them those that refer to no other. */
const HEVC = { lastPicture: 31, firstRandomAccess: 16, lastRandomAccess: 23 };

/** The NAL units of a packet, each from its header on. They have lengths before them, or else start codes. */
function* nalUnits({ native, format: { info, parameters } }: Packet): Generator<Uint8Array> {
  const [bytes, setup] = [native.data, parameters.extradata];
  if (!bytes) return;
  if (setup?.[0] === 1) {
    const lengthBytes = (setup[info.codec === "hevc" ? 21 : 4] & 3) + 1;
    for (let at = 0; at + lengthBytes < bytes.length;) {
      const start = at + lengthBytes;
      at = start + bytes.readUIntBE(at, lengthBytes);
      yield bytes.subarray(start, at);
    }
    return;
  }
  for (let at = bytes.indexOf("\0\0\x01"); at >= 0;) {
    const start = at + 3;
    at = bytes.indexOf("\0\0\x01", start);
    yield bytes.subarray(start, at < 0 ? undefined : at);
  }
}

/** `recovery_frame_cnt` of the recovery point among an H.264 SEI unit's messages (H.264 section D.1.8). */
export function recoveryFrameCount(unit: Uint8Array): number | undefined {
  const bytes = unit.filter((byte, at) => byte !== 3 || unit[at - 1] !== 0 || unit[at - 2] !== 0);
  let at = 1;
  const number = (): number => {
    let value = 0;
    for (; bytes[at] === 0xff; at++) value += 0xff;
    return value + bytes[at++];
  };
  while (at + 2 < bytes.length) {
    const [type, size] = [number(), number()];
    if (type === RECOVERY_POINT_SEI) {
      // An Exp-Golomb code: as many zeros as it has digits after the first.
      const bits = bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3];
      const zeros = Math.clz32(bits);
      return zeros > 15 ? Infinity : (bits >>> 31 - 2 * zeros) - 1;
    }
    at += size;
  }
}

/**
 * How many reference pictures must be decoded after a key frame before the picture is whole. That is 0, but for intra
 * refresh, where containers flag the start of each sweep as a key frame. Infinity where it cannot be told.
 */
export function picturesToRecover(key: Packet): number {
  const { codec } = key.format.info;
  if (codec !== "h264" && codec !== "hevc") return 0;
  for (const unit of nalUnits(key)) {
    const type = codec === "hevc" ? unit[0] >> 1 & 0x3f : unit[0] & 0x1f;
    if (codec === "hevc") {
      if (type <= HEVC.lastPicture) {
        return type >= HEVC.firstRandomAccess && type <= HEVC.lastRandomAccess ? 0 : Infinity;
      }
    } else if (type === H264.slice || type === H264.idr) {
      break;
    } else if (type === H264.sei && !key.encryption) {
      const count = recoveryFrameCount(unit);
      if (count !== undefined) return count;
    }
  }
  return 0;
}

/** Whether other H.264 pictures may refer to this one. */
export function isReference(packet: Packet): boolean {
  for (const [header] of nalUnits(packet)) {
    if ((header & 0x1f) === H264.slice || (header & 0x1f) === H264.idr) return (header & 0x60) !== 0;
  }
  return false;
}
