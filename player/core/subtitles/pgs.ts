// Blu-ray's Presentation Graphic Stream: segments that define palettes and objects, and put them on the screen.
import { type CodedCue, codedCue } from "../../../engine/demux/info.ts";
import { type CaptionPicture, checkPictureSize, type PictureCue } from "./caption.ts";

const SEGMENT = { palette: 0x14, object: 0x15, composition: 0x16, end: 0x80 };
const [FIRST_FRAGMENT, CROPPED, NEW_EPOCH] = [0x80, 0x80, 0xc0];
const SUP_MAGIC = 0x5047;
const TICKS_A_SECOND = 90_000;
const MOST_SD_LINES = 576;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** RGBA for each index, from entries of an index, Y, Cr, Cb and alpha. */
function colorsOf(definitions: readonly Uint8Array[], lines: number): Uint32Array {
  const [kr, kb] = lines > MOST_SD_LINES ? [0.2126, 0.0722] : [0.299, 0.114];
  const colors = new Uint8ClampedArray(256 * 4);
  for (const entries of definitions) {
    for (let at = 2; at + 5 <= entries.length; at += 5) {
      const [index, y, cr, cb, alpha] = entries.subarray(at, at + 5);
      const luma = (y - 16) * 255 / 219;
      const [red, blue] = [luma + (cr - 128) * 255 / 112 * (1 - kr), luma + (cb - 128) * 255 / 112 * (1 - kb)];
      colors.set([red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue, alpha], index * 4);
    }
  }
  return new Uint32Array(colors.buffer);
}

function decodeObject(fragments: readonly Uint8Array[], colors: Uint32Array): { width: number; pixels: Uint32Array } {
  const [width, height] = [7, 9].map((at) => viewOf(fragments[0]).getUint16(at));
  checkPictureSize(width, height);
  const pixels = new Uint32Array(width * height);
  const bytes = new Uint8Array(fragments.reduce((sum, { length }) => sum + length, 0));
  let length = 0;
  fragments.forEach((fragment, index) => {
    const data = fragment.subarray(index === 0 ? 11 : 4);
    bytes.set(data, length);
    length += data.length;
  });
  let [at, x, y] = [0, 0, 0];
  while (at < length && y < height) {
    let [index, run] = [bytes[at++], 1];
    if (index === 0) {
      const flags = bytes[at++];
      run = flags & 0x40 ? (flags & 0x3f) << 8 | bytes[at++] : flags & 0x3f;
      index = flags & 0x80 ? bytes[at++] : 0;
    }
    if (run === 0) [x, y] = [0, y + 1];
    else pixels.fill(colors[index], y * width + Math.min(width, x), y * width + Math.min(width, x += run));
  }
  if (y * width + x < width * height) throw new Error("a picture is cut short");
  return { width, pixels };
}

function compose(
  composition: Uint8Array,
  objects: ReadonlyMap<number, readonly Uint8Array[]>,
  palette: readonly Uint8Array[],
): CaptionPicture[] {
  const view = viewOf(composition);
  const canvas = { width: view.getUint16(0), height: view.getUint16(2) };
  checkPictureSize(canvas.width, canvas.height);
  const colors = colorsOf(palette, canvas.height);
  const pictures: CaptionPicture[] = [];
  // The format allows two objects at a time.
  for (let count = Math.min(2, composition[10]), at = 11; count > 0; count--) {
    const cropped = composition[at + 3] & CROPPED;
    const [id, , x, y, ...crop] = Array.from({ length: cropped ? 8 : 4 }, () => view.getUint16((at += 2) - 2));
    // After a seek, an object may have been defined before the first packet that was read.
    if (!objects.has(id)) continue;
    const { width: across, pixels } = decodeObject(objects.get(id)!, colors);
    const [left = 0, top = 0, right = across, down = Infinity] = crop;
    const [width, height] = [Math.min(right, across - left), Math.min(down, pixels.length / across - top)];
    checkPictureSize(width, height);
    const part = new Uint32Array(width * height);
    for (let row = 0, from = top * across + left; row < height; row++, from += across) {
      part.set(pixels.subarray(from, from + width), row * width);
    }
    pictures.push({ x, y, canvas, image: { width, height, data: new Uint8Array(part.buffer) } });
  }
  return pictures;
}

/** What packets of a stream show, given in the order of their times. Pictures are decoded when they are asked for. */
export function readPgs(packets: readonly CodedCue[], onDamage: () => void): PictureCue[] {
  const cues: PictureCue[] = [];
  const [objects, palettes] = [new Map<number, Uint8Array[]>(), new Map<number, Uint8Array[]>()];
  let open: { packet: CodedCue; composition: Uint8Array } | undefined;
  for (const packet of packets) {
    const { bytes } = packet;
    for (let at = 0, length; at < bytes.length; at += 3 + length) {
      length = bytes[at + 1] << 8 | bytes[at + 2];
      const [type, body] = [bytes[at], bytes.subarray(at + 3, at + 3 + length)];
      if (at + 3 + length > bytes.length || (type === SEGMENT.composition && length < 11)) {
        onDamage();
        break;
      }
      if (type === SEGMENT.composition) {
        open = { packet, composition: body };
        if (body[7] & NEW_EPOCH) [objects, palettes].forEach((known) => known.clear());
      } else if (type === SEGMENT.palette) {
        palettes.set(body[0], [...palettes.get(body[0])?.slice(-255) ?? [], body]);
      } else if (type === SEGMENT.object) {
        const id = body[0] << 8 | body[1];
        if (body[3] & FIRST_FRAGMENT) objects.set(id, [body]);
        else objects.get(id)?.push(body);
      } else if (type === SEGMENT.end && open) {
        const { packet, composition } = open;
        const [known, palette] = [new Map(objects), palettes.get(composition[9]) ?? []];
        const decode = composition[10] > 0 ? () => compose(composition, known, palette) : undefined;
        cues.push({ packet, startSeconds: packet.startSeconds, endSeconds: Infinity, decode });
        open = undefined;
      }
    }
  }
  return cues;
}

/** The packets in a `.sup` file, up to any damage. */
export function supPackets(file: Uint8Array, onDamage: () => void): CodedCue[] {
  const view = viewOf(file);
  const packets: CodedCue[] = [];
  let at = 0;
  while (at + 13 <= file.length && view.getUint16(at) === SUP_MAGIC) {
    const startSeconds = view.getUint32(at + 2) / TICKS_A_SECOND;
    const bytes = file.subarray(at + 10, at += 13 + view.getUint16(at + 11));
    // A display set's later segments may bear the earlier times at which a disc player must have decoded them.
    const sameSet = bytes[0] !== SEGMENT.composition && packets.length > 0;
    packets.push(codedCue(0, sameSet ? packets.at(-1)!.startSeconds : startSeconds, bytes));
  }
  if (at !== file.length && packets.length > 0) onDamage();
  return packets;
}
