import { messageOf } from "../../../engine/errors.ts";
import type { Size } from "../../../renderers/display.ts";
import type { PictureSource } from "../../core/dialogs/form.ts";

/** The most pixels in a logo, poster or other picture. */
export const MAX_PICTURE_PIXELS = 36_000_000;
const PNG_START = 0x89504e47;
const JPEG_START = 0xffd8;
/** The markers that start a JPEG frame, and so tell its size. */
const JPEG_FRAMES = [0xc0, 0xc1, 0xc2];

/** A PNG or JPEG file whose header is sound. */
export interface Picture extends Size {
  readonly id: number;
  readonly bytes: Uint8Array;
  /** To call when its pixels turn out not to decode. */
  broken(): void;
}

/** The size of a PNG or JPEG file. It throws for anything else. */
export function pictureSize(bytes: Uint8Array): Size {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const checked = (width: number, height: number): Size => {
    if (width * height > 0 && width * height <= MAX_PICTURE_PIXELS) return { width, height };
    throw new Error(`it is ${width}×${height}, and the limit is ${MAX_PICTURE_PIXELS / 1e6} million pixels`);
  };
  if (bytes.length >= 24 && view.getUint32(0) === PNG_START) return checked(view.getUint32(16), view.getUint32(20));
  if (bytes.length >= 2 && view.getUint16(0) === JPEG_START) {
    for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
      if (JPEG_FRAMES.includes(bytes[at + 1])) return checked(view.getUint16(at + 7), view.getUint16(at + 5));
      at += bytes[at + 1] === 0xff ? 1 : 2 + view.getUint16(at + 2);
    }
  }
  throw new Error("it is not a PNG or JPEG picture");
}

/** Reads pictures when they are first wanted. A broken one is skipped, with one warning. */
export class Pictures {
  readonly #known = new Map<string, Picture | undefined>();
  #count = 0;
  #reading: Promise<unknown> | undefined;

  constructor(private readonly onChange: () => void, private readonly warn: (message: string) => void) {}

  /** The picture, if it is at hand. If not, `onChange` tells when to ask again. */
  get(source: PictureSource | undefined): Picture | undefined {
    if (source && !this.#known.has(source.key)) this.#reading = Promise.all([this.#reading, this.#read(source)]);
    return source && this.#known.get(source.key);
  }

  /** Resolves when those asked for so far have been read. */
  async settled(): Promise<void> {
    await this.#reading;
  }

  async #read({ key, name, read }: PictureSource): Promise<void> {
    const skip = (cause: string): void => this.warn(`The picture ${name} is skipped: ${cause.replace(/\.$/, "")}.`);
    const broken = (): void => {
      if (!this.#known.get(key)) return;
      this.#known.set(key, undefined);
      skip("it is damaged");
      this.onChange();
    };
    this.#known.set(key, undefined);
    try {
      const bytes = await read();
      this.#known.set(key, { ...pictureSize(bytes), id: ++this.#count, bytes, broken });
    } catch (error) {
      return skip(messageOf(error));
    }
    this.onChange();
  }
}
