// Iterates a file's frames up to a time, and prints how many there were.
import { frames } from "bioscope";

const [path, seconds] = Deno.args;
let count = 0;
for await (const frame of frames(path, { endSeconds: Number(seconds) })) count += Math.sign(frame.format.width);
console.log(count);
