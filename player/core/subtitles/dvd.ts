// DVD subpictures: four colours in two interlaced fields, and a list of timed commands.
import { type CodedCue, codedCue } from "../../../engine/demux/info.ts";
import type { Size } from "../../../renderers/display.ts";
import { type CaptionPicture, checkPictureSize, parseStamp, type PictureCue } from "./caption.ts";

const COMMAND = { show: 1, hide: 2, colors: 3, alphas: 4, area: 5, fields: 6 };
const ARGUMENT_BYTES = [0, 0, 0, 2, 2, 6, 4];
const DELAY_SECONDS = 1024 / 90_000;
/** For a stream that comes without its disc's palette: the background, then text, edge and shading. */
const GUESSED_COLORS = [0x000000, 0xffffff, 0x000000, 0x808080];
const PRIVATE_STREAM = 0xbd;
const PACK = 0xba;

/** The arguments of a packet's commands, and when it shows and goes. Undefined if they are damaged. */
function commandsOf(bytes: Uint8Array): { given: Uint8Array[]; showSeconds: number; hideSeconds: number } | undefined {
  const word = (at: number): number => bytes[at] << 8 | bytes[at + 1];
  const found = { given: [] as Uint8Array[], showSeconds: 0, hideSeconds: Infinity };
  for (let start = word(2), previous = 0; start > previous; [previous, start] = [start, word(start + 2)]) {
    if (start + 4 >= bytes.length) return undefined;
    for (let at = start + 4, command; (command = bytes[at++]) < ARGUMENT_BYTES.length;) {
      if (command === COMMAND.show) found.showSeconds = word(start) * DELAY_SECONDS;
      if (command === COMMAND.hide) found.hideSeconds = word(start) * DELAY_SECONDS;
      found.given[command] = bytes.subarray(at, at += ARGUMENT_BYTES[command]);
      if (at > bytes.length) return undefined;
    }
  }
  return found.given.length > 0 ? found : undefined;
}

function decode(bytes: Uint8Array, given: Uint8Array[], palette: number[], canvas: Size): CaptionPicture[] {
  const nibble = (data: Uint8Array, at: number): number => data[at >> 1] >> (at & 1 ? 0 : 4) & 15;
  const [x, right, y, bottom] = [0, 3, 6, 9].map((at) =>
    [0, 1, 2].reduce((value, digit) => value << 4 | nibble(given[COMMAND.area], at + digit), 0)
  );
  const [width, height] = [right - x + 1, bottom - y + 1];
  checkPictureSize(width, height);
  checkPictureSize(canvas.width, canvas.height);
  const colors = new Uint32Array(
    Uint8Array.from([0, 1, 2, 3].flatMap((index) => {
      const [indexes, alphas] = [given[COMMAND.colors], given[COMMAND.alphas]];
      const rgb = (indexes && palette[nibble(indexes, 3 - index)]) ?? GUESSED_COLORS[index];
      return [rgb >> 16, rgb >> 8, rgb, alphas ? nibble(alphas, 3 - index) * 17 : index && 255];
    })).buffer,
  );
  const pixels = new Uint32Array(width * height);
  const fields = given[COMMAND.fields];
  for (const field of [0, 1]) {
    let at = 2 * (fields[2 * field] << 8 | fields[2 * field + 1]);
    for (let row = field; row < height; row += 2, at += at & 1) {
      for (let column = 0; column < width;) {
        if (at >> 1 >= bytes.length) throw new Error("a picture is cut short");
        // A code has one to four nibbles: the more leading zeros, the longer.
        let code = 0;
        for (let least = 1; code < least && least <= 0x40; least <<= 2) code = code << 4 | nibble(bytes, at++);
        const end = Math.min(width, column + (code >> 2 || width));
        pixels.fill(colors[code & 3], row * width + column, row * width + end);
        column = end;
      }
    }
  }
  return [{ x, y, canvas, stretches: true, image: { width, height, data: new Uint8Array(pixels.buffer) } }];
}

/** What packets show. `header` is the text of an `.idx` file, with size and palette; `video` is the size otherwise. */
export function readDvd(packets: readonly CodedCue[], header: string, video: Size, onDamage: () => void): PictureCue[] {
  const [, width = video.width, height = video.height] = /^size: *(\d+)x(\d+)/im.exec(header) ?? [];
  const canvas = { width: Number(width), height: Number(height) };
  const palette = /^palette:(.*)/im.exec(header)?.[1].match(/[\da-f]+/gi)?.map((hex) => parseInt(hex, 16)) ?? [];
  return packets.flatMap((packet) => {
    const { bytes, startSeconds, endSeconds } = packet;
    const { given, showSeconds = 0, hideSeconds = 0 } = commandsOf(bytes) ?? {};
    if (!given) onDamage();
    return !given ? [] : {
      packet,
      startSeconds: startSeconds + showSeconds,
      endSeconds: hideSeconds < Infinity ? startSeconds + hideSeconds : endSeconds,
      decode: given[COMMAND.area] && given[COMMAND.fields] && (() => decode(bytes, given, palette, canvas)),
    };
  });
}

/** The subpicture that starts at an offset of a `.sub` file, gathered from its MPEG packets. */
function subpictureAt(file: Uint8Array, offset: number): Uint8Array {
  let [whole, filled, id] = [new Uint8Array(), 0, -1];
  for (let at = offset; file[at] === 0 && file[at + 1] === 0 && file[at + 2] === 1;) {
    if (file[at + 3] === PACK) {
      at += 14 + (file[at + 13] & 7);
      continue;
    }
    const end = at + 6 + (file[at + 4] << 8 | file[at + 5]);
    const payload = file.subarray(at + 9 + file[at + 8], end);
    if (file[at + 3] === PRIVATE_STREAM && (id < 0 || payload[0] === id)) {
      if (id < 0) [id, whole] = [payload[0], new Uint8Array(payload[1] << 8 | payload[2])];
      const part = payload.subarray(1, 1 + whole.length - filled);
      whole.set(part, filled);
      if ((filled += part.length) >= whole.length) break;
    }
    at = end;
  }
  return whole.subarray(0, filled);
}

/** The languages in an `.idx` file, each with a way to get its packets from the `.sub` file. */
export function vobSubTracks(index: string): { language: string; packets(file: Uint8Array): CodedCue[] }[] {
  return index.split(/^id: */im).slice(1).filter((text) => /^timestamp:/im.test(text)).map((text) => ({
    language: /^[a-z]*/i.exec(text)![0],
    packets(file): CodedCue[] {
      let delaySeconds = 0;
      const lines = text.matchAll(/^(timestamp|delay): *([+-]?)([\d:]+)(?:, *filepos: *([\da-f]+))?/gim);
      return [...lines].flatMap(([, kind, sign, stamp, offset]) => {
        const seconds = parseStamp(stamp) * (sign === "-" ? -1 : 1) || 0;
        if (kind.toLowerCase() === "delay") delaySeconds += seconds;
        if (!offset) return [];
        return codedCue(0, seconds + delaySeconds, subpictureAt(file, parseInt(offset, 16)));
      }).sort((a, b) => a.startSeconds - b.startSeconds);
    },
  }));
}
