import assert from "node:assert/strict";
import { AudioDecoder } from "../../../engine/decode/audio-decoder.ts";
import { VideoDecoder } from "../../../engine/decode/video-decoder.ts";
import { openPacketSource } from "../../../engine/demux/open.ts";
import { releasePacket } from "../../../engine/demux/packet.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { frameMd5, frames, makeTestClip, samples } from "../../../mod.ts";

const CLIPS = await Promise.all(
  [{ width: 64, toneHz: 440 }, { width: 96, toneHz: 880 }].map((options) =>
    makeTestClip({ seconds: 0.5, height: 48, ...options })
  ),
);
const OPTIONS = { bitexact: false, direct: true, observe: (sound) => assert(sound) };

/** The packets of one kind, of both clips in a row. */
async function* packets(kind, stack) {
  for (const clip of CLIPS) {
    const source = stack.adopt(await openPacketSource(clip, { direct: true }, realWork()), (one) => one.close());
    source.select({ [kind]: source.info.streams.find(({ type }) => type === kind) });
    for (let packet; (packet = await source.read()); releasePacket(packet)) yield packet;
  }
}

Deno.test("the video decoder follows a change of format, and loses no frame", async () => {
  await using stack = new AsyncDisposableStack();
  const [expected, decoded] = [[], []];
  for (const clip of CLIPS) for await (const frame of frames(clip)) expected.push(frameMd5(frame));
  let decoder;
  for await (const packet of packets("video", stack)) {
    decoder ??= stack.adopt(new VideoDecoder("clips", packet.format, OPTIONS), (one) => one.close());
    decoded.push(...await decoder.decode(packet, false));
  }
  decoded.push(...await decoder.drain(false));
  assert.deepEqual(decoded.map((frame) => frameMd5(stack.use(frame))), expected);
});

Deno.test("the audio decoder follows a change of format, and loses no sample", async () => {
  await using stack = new AsyncDisposableStack();
  const format = { sampleRate: 48_000, channels: 2 };
  const [expected, decoded] = [[], []];
  for (const clip of CLIPS) for await (const { data } of samples(clip)) expected.push(...data);
  let decoder;
  for await (const packet of packets("audio", stack)) {
    decoder ??= stack.adopt(new AudioDecoder("clips", packet.format, OPTIONS), (one) => one.close());
    decoder.send(packet);
    while (decoder.ready()) decoded.push(...decoder.take(format)?.samples ?? []);
  }
  assert.deepEqual(decoded, expected);
});
