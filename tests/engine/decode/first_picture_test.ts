import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { VideoDecoder } from "../../../engine/decode/video-decoder.ts";
import { openPacketSource } from "../../../engine/demux/open.ts";
import { releasePacket } from "../../../engine/demux/packet.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { RealClock } from "../../../mod.ts";
import { ffmpeg, peerHashes, picture } from "../../support/ffmpeg.ts";
import { playThrough } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const LARGE = picture(0.4, "1152x576");
const X264 = "-c:v libx264 -preset ultrafast -bf 2 -b_strategy 0";
const X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none";

/** The hashes of the frames that the first packet gives, and of all. */
async function decoded(path, showsFirst) {
  const source = await openPacketSource(path, { direct: false, thorough: true }, realWork());
  const [video] = source.info.streams;
  source.select({ video });
  const decoder = new VideoDecoder(path, source.formatOf(video), { bitexact: true, direct: false, observe() {} });
  const batches = [];
  for (let packet; (packet = await source.read()); releasePacket(packet)) {
    batches.push(
      await (batches.length ? decoder.decode(packet, false) : decoder.decodeFirst(packet, () => showsFirst)),
    );
  }
  batches.push(await decoder.drain(false));
  const all = batches.flat().map((frame) => {
    using _released = frame;
    return createHash("md5").update(frame.toBytes()).digest("hex");
  });
  decoder.close();
  await source.close();
  return { early: batches[0].length, all };
}

testWith(["ffmpeg"], "a large first picture needs only its own packet, and is then not given again", async () => {
  using folder = tempFolder();
  const cases = [
    ["a.mp4", X264, 1],
    ["b.mkv", X265, 1],
    ["c.webm", "-c:v libvpx-vp9 -deadline realtime -cpu-used 8", 1],
    ["interlaced.mp4", `${X264} -flags +ildct`, 0],
  ];
  for (const [name, coding, early] of cases) {
    await ffmpeg(LARGE, coding, [folder.file(name)]);
    const all = await peerHashes(folder.file(name));
    assert.deepEqual(await decoded(folder.file(name), true), { early, all }, name);
    assert.deepEqual(await decoded(folder.file(name), false), { early: 0, all }, name);
  }
});

testWith(
  ["ffmpeg"],
  "in real time every frame comes once, also those that show before the first key frame",
  async () => {
    using folder = tempFolder();
    const [whole, cut] = [folder.file("whole.mkv"), folder.file("cut.mkv")];
    await ffmpeg(picture(0.8, "1152x576"), `${X265}:keyint=10:min-keyint=10:no-open-gop=1:scenecut=0:radl=2`, [whole]);
    await ffmpeg("-i", [whole], "-c copy -bsf:v noise=drop=lt(n\\,8)", [cut]);
    for (const path of [whole, cut]) {
      const { hashes, events } = await playThrough(path, { clock: new RealClock(), skipWhenLate: false });
      assert.deepEqual(hashes(), await peerHashes(path));
      assert.equal(events.filter(({ type }) => type === "resize").length, 1);
    }
  },
);
