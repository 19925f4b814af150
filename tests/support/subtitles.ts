import { Buffer } from "node:buffer";
import { MemoryDisplay, runPlayer } from "../player/support.ts";
import { ffmpeg } from "./ffmpeg.ts";

export const SIZE = { width: 640, height: 360 };
export const FONT_PACKAGES = ["fonts-noto-core", "fonts-noto-cjk"];
export const notoPath = (name) => `/usr/share/fonts/truetype/noto/Noto${name}.ttf`;
/** A line in each of some scripts, with the font that Debian has for it. */
export const LINES = {
  hi: ["Noto Sans Devanagari", "किसी बर्तन में मैदा मिलाइए, प्रतीक्षा कीजिए।"],
  bn: ["Noto Sans Bengali", "শ্রদ্ধা কৌতুক বিজ্ঞান ক্ষেত্রে"],
  th: ["Noto Sans Thai", "ที่นี่น้ำผู้ใหญ่กำลังป่วยปั้นฝุ่น"],
  ar: ["DejaVu Sans", "اضغط على Enter (مرتين) للمتابعة 123."],
  he: ["DejaVu Sans", "שָׁלוֹם עולם, Bioscope!"],
  ja: ["Noto Sans CJK JP", "「小麦粉」を直に混ぜる。"],
};

/** A display's layers over one colour, as RGB. */
export function flatten({ layers, size: { width, height } }, background = [0, 0, 0]) {
  const rgb = new Uint8ClampedArray(width * height * 3).map((_, at) => background[at % 3]);
  for (const { x, y, image } of [...layers.values()].sort((a, b) => a.order - b.order)) {
    for (let row = Math.max(0, -y); row < Math.min(image.height, height - y); row++) {
      for (let column = Math.max(0, -x); column < Math.min(image.width, width - x); column++) {
        const [from, to] = [4 * (row * image.width + column), 3 * ((y + row) * width + x + column)];
        const alpha = image.data[from + 3] / 255;
        for (const channel of [0, 1, 2]) rgb[to + channel] += (image.data[from + channel] - rgb[to + channel]) * alpha;
      }
    }
  }
  return new Uint8Array(rgb.buffer);
}

/** A player that is paused in a file or in some entries. `picture` gives what it draws over the video. */
export async function watching(input, options = {}) {
  const display = new MemoryDisplay({ characters: false, size: SIZE });
  const entries = Array.isArray(input) ? input : [{ name: "A", input }];
  const run = await runPlayer(entries, { display, paused: true, ...options });
  const { player } = run;
  /** A virtual clock moves only when no work holds it. */
  const idle = () => new Promise((resolve) => player.clock.setTimer(player.clock.now() + 0.001, resolve));
  const picture = async (seconds) => {
    if (seconds !== undefined) await player.seek(seconds);
    await idle();
    await player.ports.view.view.settled();
    return flatten(display);
  };
  return { ...run, display, picture, tracks: await player.features.tracks() };
}

/** The box around what is bright in an RGB picture. */
export function inkBox(rgb, { width } = SIZE) {
  const box = { left: Infinity, top: Infinity, right: 0, bottom: 0 };
  for (let at = 0; at < rgb.length; at++) {
    if (rgb[at] < 128) continue;
    const [x, y] = [Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    [box.left, box.top] = [Math.min(box.left, x), Math.min(box.top, y)];
    [box.right, box.bottom] = [Math.max(box.right, x + 1), Math.max(box.bottom, y + 1)];
  }
  return box.right ? { ...box, width: box.right - box.left, height: box.bottom - box.top } : undefined;
}

/** How much two pictures differ, as a share of the light in both: 0 when they are the same, 1 when they share none. */
export function difference(a, b) {
  let [apart, both] = [0, 0];
  for (let at = 0; at < a.length; at++) [apart, both] = [apart + Math.abs(a[at] - b[at]), both + a[at] + b[at]];
  return both ? apart / both : NaN;
}

/** An ASS script with one white style. Each event is `[start, end, text]`, in whole seconds. */
export function assScript(font, events, { size = 40, more = "" } = {}) {
  const stamp = (seconds) =>
    `0:${String(Math.floor(seconds / 60)).padStart(2, 0)}:${String(seconds % 60).padStart(2, 0)}.00`;
  return `[Script Info]\nScriptType: v4.00+\nPlayResX: 640\nPlayResY: 360\nKerning: yes\nYCbCr Matrix: None\n\n[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, Outline, Alignment, MarginV, Encoding
Style: Default,${font},${size},&H00FFFFFF,&H000000FF,0,2,20,-1\n${more}\n[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
${events.map(([from, to, text]) => `Dialogue: 0,${stamp(from)},${stamp(to)},Default,,0,0,0,,${text}\n`).join("")}`;
}

/** What the system's libass draws on black, once a second. */
export async function peerAss(path, seconds, { width, height } = SIZE, shaping = "complex") {
  const source = `color=black:s=${width}x${height}:r=1:d=${seconds},format=rgb24,ass=${path}:shaping=${shaping}`;
  const { bytes } = await ffmpeg("-f lavfi -i", [source], "-f rawvideo -");
  const frame = width * height * 3;
  return Array.from({ length: seconds }, (_, index) => bytes.subarray(index * frame, (index + 1) * frame));
}

/** A `.sup` file for a screen of 640x360. Each `[seconds, x, y]` shows three bars, and `[seconds]` clears them. */
export function supFile(shows, { width = 200, height = 40 } = {}) {
  const word = (value) => [value >> 8, value & 255];
  const bar = (index) => [0, 0xc0 | 66 >> 8, 66, index];
  const rows = Array.from({ length: 40 }, (_, y) => [...bar(y < 20 ? 1 : 2), 3, 0, 1, ...bar(2), ...bar(3), 0, 0])
    .flat();
  const palette = [1, 235, 128, 128, 255, 2, 81, 240, 90, 255, 3, 145, 34, 54, 255];
  return Buffer.from(shows.flatMap(([seconds, x, y], number) => {
    const ticks = Math.round(seconds * 90000);
    const segment = (
      type,
      body,
    ) => [0x50, 0x47, ...word(ticks >>> 16), ...word(ticks & 0xffff), 0, 0, 0, 0, type, ...word(body.length), ...body];
    const head = [...word(640), ...word(360), 0x10, ...word(number)];
    if (x === undefined) return [...segment(0x16, [...head, 0, 0, 0, 0]), ...segment(0x80, [])];
    return [
      ...segment(0x16, [...head, 0x80, 0, 0, 1, 0, 0, 0, 0, ...word(x), ...word(y)]),
      ...segment(0x14, [0, 0, ...palette]),
      // In two fragments.
      ...segment(0x15, [
        0,
        0,
        0,
        0x80,
        0,
        ...word(rows.length + 4),
        ...word(width),
        ...word(height),
        ...rows.slice(0, 99),
      ]),
      ...segment(0x15, [0, 0, 0, 0x40, ...rows.slice(99)]),
      ...segment(0x80, []),
    ];
  }));
}
