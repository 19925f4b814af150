// Plays two hours of a simulated live stream, which repeats 0.ts to 29.ts beside a playlist, and prints its memory.
import { NullAudio, NullRenderer, Playback, VirtualClock } from "../../mod.ts";

const [SEGMENT_SECONDS, SEGMENTS, WINDOW] = [2, 30, 6];
const [path, minutes] = Deno.args;
const clock = new VirtualClock();

function playlist(): string {
  const first = Math.floor(clock.now() / SEGMENT_SECONDS);
  const entries = Array.from({ length: WINDOW }, (_, index) => {
    const number = (first + index) % SEGMENTS;
    return `${number === 0 && index > 0 ? "#EXT-X-DISCONTINUITY\n" : ""}#EXTINF:${SEGMENT_SECONDS},\n${number}.ts\n`;
  });
  return `#EXTM3U\n#EXT-X-TARGETDURATION:${SEGMENT_SECONDS}\n#EXT-X-MEDIA-SEQUENCE:${first}\n` +
    `#EXT-X-DISCONTINUITY-SEQUENCE:${Math.floor(first / SEGMENTS)}\n${entries.join("")}`;
}

await using playback = await Playback.open(path, {
  clock,
  renderer: new NullRenderer(),
  audio: new NullAudio(),
  wrapLoader: (origin) => ({
    wallSeconds: () => origin.wallSeconds(),
    load: (request) =>
      request.purpose === "manifest"
        ? Promise.resolve({ url: request.url, bytes: new TextEncoder().encode(playlist()) })
        : origin.load({ ...request, live: false }),
  }),
});
await playback.play();
const residentMiB: number[] = [];
for (let minute = 1; minute <= Number(minutes); minute++) {
  await new Promise<void>((resolve) => clock.setTimer(minute * 60, resolve));
  if (playback.error) throw playback.error;
  residentMiB.push(Deno.memoryUsage().rss / 2 ** 20);
}
console.log(JSON.stringify(residentMiB));
