import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { openPacketSource } from "../../../engine/demux/open.ts";
import { releasePacket } from "../../../engine/demux/packet.ts";
import { ffmpeg, hashesIn, picture } from "../../support/ffmpeg.ts";
import { testWith } from "../../support/system.ts";

/** Reads all packets on a clock that each packet and each blocking read move on. Counts the packets that blocked. */
async function read(bytes, { packetSeconds = 0, blockingSeconds = 0 }) {
  const [hashes, blocked] = [[], new Set()];
  let seconds = 0;
  const source = {
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
    readSync(offset, length) {
      blocked.add(hashes.length);
      seconds += blockingSeconds;
      return bytes.subarray(offset, offset + length);
    },
  };
  const work = { clock: { now: () => seconds }, signal: new AbortController().signal };
  const packets = await openPacketSource(source, { direct: false, thorough: false }, work);
  packets.select({ video: packets.info.streams[0] });
  for (let packet; (packet = await packets.read()); releasePacket(packet)) {
    hashes.push(createHash("md5").update(packet.native.data).digest("hex"));
    seconds += packetSeconds;
  }
  await packets.close();
  return { hashes, blocked: blocked.size };
}

testWith(
  ["ffmpeg"],
  "a quick medium may block the thread, a slow one only once, and a sleeping one never",
  async () => {
    const { bytes } = await ffmpeg(picture(2, "256x192"), "-c:v rawvideo -f nut -");
    const { stdout } = await ffmpeg(picture(2, "256x192"), "-c:v rawvideo -f framemd5 -");
    const hashes = hashesIn(stdout);
    const quick = await read(bytes, {});
    assert.deepEqual(quick.hashes, hashes);
    assert(quick.blocked > 5, `${quick.blocked} packets were read past what was kept`);
    assert.deepEqual(await read(bytes, { blockingSeconds: 0.1 }), { hashes, blocked: 1 });
    assert.deepEqual(await read(bytes, { packetSeconds: 10 }), { hashes, blocked: 0 });
  },
);
