import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { synthesize } from "../../engine/encode/synthesize.ts";
import { encodePng } from "../../engine/encode/png.ts";
import type { Drawing } from "../../player/desktop/draw/drawing.ts";
import { Rasterizer } from "../../player/desktop/draw/rasterizer.ts";
import { backdrop, poster, ridges, type Scene, SIZE } from "./scenery.ts";

const FRAME_RATE = 30;

/** Escapes a value twice: for its option, and for the filter graph around it. */
function filterValue(text: string): string {
  return text.replace(/[\\':]/g, "\\$&").replace(/[\\'[\],;]/g, "\\$&");
}

/** An arpeggio of three notes a second, each dying away. `third` is 4 semitones for major and 3 for minor. */
function chime(rootHz: number, third: number, seconds: number): string {
  const semitones = [0, third, 7, 12, 7, third].map((step, beat) => `${step}*eq(mod(floor(t*3),6),${beat})`).join("+");
  const note = `sin(2*PI*${rootHz}*pow(2,(${semitones})/12)*t)*min(1,mod(t*3,1)*60)*pow(1-mod(t*3,1),2)`;
  return `aevalsrc='0.2*${note}':sample_rate=24000:duration=${seconds},aformat=channel_layouts=stereo`;
}

/** Makes the demo's pictures and clips in a folder. */
export class Studio implements Disposable {
  #problem = "";
  readonly #rasterizer = new Rasterizer((problem) => this.#problem = problem);

  constructor(private readonly folder: string) {}

  /** Writes a PNG file, and gives its path. */
  async picture(name: string, drawing: Drawing): Promise<string> {
    const image = await this.#rasterizer.render(drawing.at({ x: 0, y: 0 }));
    if (!image) throw new BioscopeError("failed", "internal", this.#problem);
    await Deno.writeFile(join(this.folder, name), await encodePng(image, true));
    return join(this.folder, name);
  }

  /** Writes NAME.mp4, a ride through a landscape, and its poster NAME.png. */
  async clip(name: string, scene: Scene, seconds: number, tune: { rootHz: number; third: number }): Promise<void> {
    const still = async (part: string, drawing: Drawing, format: string): Promise<string> =>
      `movie=${filterValue(await this.picture(`${name}-${part}.png`, drawing))},` +
      `scale=out_color_matrix=bt709:out_range=tv,format=${format},` +
      `loop=${seconds * FRAME_RATE - 1}:1,settb=1/${FRAME_RATE},setpts=N`;
    let video = await still("sky", backdrop(scene), "yuv420p");
    for (const [index, { drawing, top, pixelsAFrame }] of ridges(scene).entries()) {
      video += `[back${index}];${await still(`ridge${index}`, drawing, "yuva420p")},` +
        `crop=${SIZE.width}:ih:'mod(n*${pixelsAFrame},${SIZE.width})':0[ridge${index}];` +
        `[back${index}][ridge${index}]overlay=0:${top}`;
    }
    const recipe = {
      video: `${video},fps=${FRAME_RATE}:eof_action=pass`,
      audio: chime(tune.rootHz, tune.third, seconds),
    };
    const [clip] = await Promise.all([synthesize(recipe), this.picture(`${name}.png`, poster(scene))]);
    await Deno.writeFile(join(this.folder, `${name}.mp4`), clip);
  }

  [Symbol.dispose](): void {
    this.#rasterizer[Symbol.dispose]();
  }
}
