// The demo's pictures: two landscapes, each in layers that slide past one another.
import { Drawing } from "../../player/desktop/draw/drawing.ts";

export const SIZE = { width: 960, height: 540 } as const;

/** How a landscape looks. */
export interface Scene {
  /** From the top down. */
  sky: readonly string[];
  /** The sun or the moon. */
  disc: { x: number; y: number; radius: number; color: string };
  stars: number;
  /** From far to near. */
  hills: readonly [string, string, string, string];
  heading: string;
  line: string;
}

/** A layer of hills that is wider than the picture. */
export interface Ridge {
  drawing: Drawing;
  top: number;
  pixelsAFrame: number;
}

/** The same scatter from 0 to 1 every time. */
function scatter(index: number): number {
  return Math.abs(Math.sin(index * 12.9898) * 43758.5453) % 1;
}

/** A sum of waves whose lengths all divide the picture's width, so that a ridge joins up with itself. */
function heightAt(x: number, seed: number, rise: number): number {
  const waves = [2, 3, 5, 11, 23].map((count, index) =>
    Math.sin(2 * Math.PI * (count * x / SIZE.width + scatter(seed + index))) / (1 + index * index * 0.8)
  );
  return rise * waves.reduce((sum, wave) => sum + wave) / 2;
}

function hill(width: number, level: number, seed: number, rise: number, color: string): string {
  const points = Array.from(
    { length: width / 4 + 1 },
    (_, at) => `${4 * at},${(level + heightAt(4 * at, seed, rise)).toFixed(1)}`,
  );
  return `<polygon points="0,${SIZE.height} ${points.join(" ")} ${width},${SIZE.height}" fill="${color}"/>`;
}

function firs(level: number, seed: number, rise: number, color: string): string {
  const trees = Array.from({ length: 34 }, (_, index) => {
    const [x, height] = [scatter(index + 50) * SIZE.width, 22 + 30 * scatter(index + 90)];
    const foot = level + heightAt(x, seed, rise) + 5;
    const tiers = [0, 1, 2].map((tier) => {
      const [half, y] = [height * (0.24 - tier * 0.05), foot - height * tier * 0.25];
      return `M${x - half} ${y}h${2 * half}l${-half} ${-height / 2}z`;
    });
    return tiers.join("");
  }).join("");
  return [-1, 0, 1, 2].map((turn) => `<path transform="translate(${turn * SIZE.width})" d="${trees}" fill="${color}"/>`)
    .join("");
}

/** All that stands still. */
export function backdrop({ sky, disc, stars, hills, heading, line }: Scene): Drawing {
  const stops = sky.map((color, index) => `<stop offset="${0.72 * index / (sky.length - 1)}" stop-color="${color}"/>`);
  const drawing = new Drawing(SIZE).shape(
    `<linearGradient id="sky" x2="0" y2="1">${stops.join("")}</linearGradient><radialGradient id="glow">` +
      `<stop stop-color="${disc.color}" stop-opacity=".6"/><stop offset="1" stop-color="${disc.color}" stop-opacity="0"/>` +
      `</radialGradient>`,
  ).box({ fill: "url(#sky)" });
  for (let star = 1; star <= stars; star++) {
    const place = { x: scatter(star) * SIZE.width, y: scatter(star + 500) ** 1.5 * stars * 2 };
    drawing.dot(place, 0.5 + scatter(star + 900), { fill: "#ffffffb0" });
  }
  const white = { color: "#ffffff", anchor: "middle" as const };
  return drawing.dot(disc, disc.radius * 3.6, { fill: "url(#glow)" }).dot(disc, disc.radius, { fill: disc.color })
    .shape(hill(SIZE.width, 352, 3, 44, hills[0])).shape(hill(SIZE.width, 388, 17, 34, hills[1]))
    .text(heading, { x: SIZE.width / 2, y: 130 }, { ...white, size: 72, face: "bold" })
    .text(line, { x: SIZE.width / 2, y: 196 }, { ...white, size: 22 });
}

/** The hills that slide past, each twice the picture's width. */
export function ridges({ hills }: Scene): Ridge[] {
  const width = 2 * SIZE.width;
  const layer = (top: number): Drawing => new Drawing({ width, height: SIZE.height - top });
  return [
    { drawing: layer(400).shape(hill(width, 32, 29, 26, hills[2])), top: 400, pixelsAFrame: 2 },
    {
      drawing: layer(404).shape(hill(width, 80, 41, 20, hills[3]) + firs(80, 41, 20, hills[3])),
      top: 404,
      pixelsAFrame: 4,
    },
  ];
}

/** The landscape with no words, to go on the menu. */
export function poster(scene: Scene): Drawing {
  return backdrop({ ...scene, heading: "", line: "" }).shape(hill(SIZE.width, 432, 29, 26, scene.hills[2]))
    .shape(hill(SIZE.width, 484, 41, 20, scene.hills[3]) + firs(484, 41, 20, scene.hills[3]));
}

/** A film reel and the name. */
export function logo(): Drawing {
  const drawing = new Drawing({ width: 490, height: 120 }).dot({ x: 60, y: 60 }, 56, { fill: "#ffb43a" });
  for (let hole = 0; hole < 5; hole++) {
    const angle = hole * 2 * Math.PI / 5;
    drawing.dot({ x: 60 + 31 * Math.sin(angle), y: 60 - 31 * Math.cos(angle) }, 13, { fill: "#14161c" });
  }
  return drawing.text("Bioscope", { x: 142, y: 60 }, { size: 66, color: "#f4f5f7", face: "bold" });
}
