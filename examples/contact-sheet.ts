// Writes a page with twelve pictures from a file, evenly spread.
//   deno run -A examples/contact-sheet.ts movie.mp4 sheet.html
import { framesAt, probe, toImage } from "bioscope";

const [path = "movie.mp4", output = "sheet.html"] = Deno.args;
const COUNT = 12;

const { durationSeconds } = await probe(path);
if (durationSeconds === null) throw new Error(`${path} does not tell its length.`);
const times = Array.from({ length: COUNT }, (_, index) => durationSeconds * (index + 0.5) / COUNT);
const figures = [];
for await (const frame of framesAt(path, times)) {
  const image = await toImage(frame, { width: 320, height: 240 });
  const source = `data:image/png;base64,${(await image.toPng()).toBase64()}`;
  const caption = `${image.positionSeconds.toFixed(2)} s`;
  figures.push(`<figure><img src="${source}" alt=""><figcaption>${caption}</figcaption></figure>`);
}

const style = "body { display: grid; grid-template-columns: repeat(4, auto); gap: 8px; font-family: sans-serif }" +
  " figure { margin: 0 } img { max-width: 100% }";
const page = `<!DOCTYPE html><title>Contact sheet</title><style>${style}</style>${figures.join("\n")}`;
await Deno.writeTextFile(output, page, { createNew: true });
console.log(figures.length); // 12
