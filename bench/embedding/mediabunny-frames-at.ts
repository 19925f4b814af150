// The same with Mediabunny.
import { registerMediabunnyServer } from "@mediabunny/server";
import { ALL_FORMATS, FilePathSource, Input, VideoSampleSink } from "mediabunny";

registerMediabunnyServer();
const [path, ...times] = Deno.args;
const input = new Input({ source: new FilePathSource(path), formats: ALL_FORMATS });
const sink = new VideoSampleSink((await input.getPrimaryVideoTrack())!);
let sum = 0;
for await (const sample of sink.samplesAtTimestamps(times.map(Number))) {
  sum += Math.round(sample!.timestamp * 30);
  sample!.close();
}
input.dispose();
console.log(sum);
