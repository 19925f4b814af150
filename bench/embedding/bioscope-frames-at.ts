// Takes the frames that show at some times, and prints the sum of their numbers.
import { framesAt } from "bioscope";

const [path, ...times] = Deno.args;
let sum = 0;
for await (const frame of framesAt(path, times.map(Number))) sum += Math.round(frame.positionSeconds * 30);
console.log(sum);
