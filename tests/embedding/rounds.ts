// Opens, plays, seeks and disposes a file again and again, and prints what the process holds after each fifth.
import { frameAt, NullAudio, NullRenderer, Playback, RealClock, samples, VirtualClock } from "../../mod.ts";

const [path, rounds] = Deno.args;
const count = (folder) => [...Deno.readDirSync(`/proc/self/${folder}`)].length;
const { mallinfo2 } =
  Deno.dlopen("libc.so.6", { mallinfo2: { parameters: [], result: { struct: Array(10).fill("usize") } } }).symbols;
/** What `malloc` has handed out and not got back: from its heaps, and as mappings of their own. */
function nativeMiB() {
  const fields = new BigUint64Array(mallinfo2().buffer);
  return Number(fields[7] + fields[4]) / 2 ** 20;
}
const held = [];
for (let round = 1; round <= rounds; round++) {
  const clock = round % 2 ? new VirtualClock() : new RealClock();
  const playback = await Playback.open(path, { renderer: new NullRenderer(), audio: new NullAudio(), clock });
  await playback.play();
  await playback.seek(round % 9 / 10);
  await playback.dispose();
  if (round % 10 === 0) {
    await frameAt(path, 0.5);
    for await (const _ of samples(path)) break;
  }
  if (round % (rounds / 5) > 0) continue;
  globalThis.gc();
  await new Promise((resolve) => setTimeout(resolve, 0));
  const { rss, heapUsed } = Deno.memoryUsage();
  held.push({
    handles: count("fd"),
    threads: count("task"),
    rssMiB: rss / 2 ** 20,
    heapMiB: heapUsed / 2 ** 20,
    nativeMiB: nativeMiB(),
  });
}
console.log(JSON.stringify(held));
