// HarfBuzz's C interface. The package's own wrapper loads asynchronously, from a path that a carrier does not have.
import { USUAL_WEIGHT, WEIGHT_AXIS } from "../../../platform/fonts/font-file.ts";

/** The units in an em, whatever the font. */
export const EM = 2048;

const DIRECTION = { ltr: 4, rtl: 5 };
const RECORD_WORDS = 5;
const PAGE_BYTES = 65536;
const [I32, F32] = [0x7f, 0x7d];
/** HarfBuzz's drawing callbacks, with the SVG command of each and how many coordinates it takes. */
const PENS = [["move_to", "m", 2], ["line_to", "l", 2], ["quadratic_to", "q", 4], ["cubic_to", "c", 6]] as const;

/** A glyph in its place on a line. `y` grows upwards. */
export interface ShapedGlyph {
  readonly id: number;
  /** Where in the text its characters start. */
  readonly cluster: number;
  readonly advance: number;
  readonly x: number;
  readonly y: number;
}

/** A glyph's shape, with `y` growing upwards. */
export interface Outline {
  /** An SVG path of relative commands, from the glyph's origin. */
  readonly path: string;
  /** Its box, which holds the origin too. */
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

type Exports = Record<string, (...numbers: number[]) => number> & {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
};

let hb: Exports;
let buffer: number;
let drawFunctions: number;
let pen = { path: "", x: 0, y: 0, left: 0, right: 0, top: 0, bottom: 0 };

/** A table takes only WebAssembly's own functions, so this passes one of ours through a module that exports its import. */
function callback(parameters: number[], body: (...numbers: number[]) => void): number {
  const type = [1, parameters.length + 4, 1, 0x60, parameters.length, ...parameters, 0];
  const [header, imports, exports] = [[0, 97, 115, 109, 1, 0, 0, 0], [2, 7, 1, 1, 101, 1, 102, 0, 0], [
    7,
    5,
    1,
    1,
    102,
    0,
    0,
  ]];
  const module = new WebAssembly.Module(Uint8Array.from([...header, ...type, ...imports, ...exports]));
  const index = hb.__indirect_function_table.grow(1);
  hb.__indirect_function_table.set(index, new WebAssembly.Instance(module, { e: { f: body } }).exports.f as () => void);
  return index;
}

function trace(command: string, coordinates: number[]): void {
  const points = coordinates.map(Math.round);
  // HarfBuzz ends each contour at its start, so closing it leaves the pen where it is.
  if (command === "m" && pen.path) pen.path += "z";
  pen.path += command + points.map((value, index) => value - (index % 2 ? pen.y : pen.x)).join(" ");
  [pen.x, pen.y] = points.slice(-2);
  for (let at = 0; at < points.length; at += 2) {
    [pen.left, pen.right] = [Math.min(pen.left, points[at]), Math.max(pen.right, points[at])];
    [pen.bottom, pen.top] = [Math.min(pen.bottom, points[at + 1]), Math.max(pen.top, points[at + 1])];
  }
}

/** Loads HarfBuzz, unless that is done. */
export function loadShaper(): void {
  if (hb) return;
  const stop = (): never => {
    throw new Error("HarfBuzz stopped");
  };
  const grow = (bytes: number): number => {
    try {
      hb.memory.grow(Math.ceil(((bytes >>> 0) - hb.memory.buffer.byteLength) / PAGE_BYTES));
      return 1;
    } catch {
      return 0;
    }
  };
  const code = Deno.readFileSync(new URL(import.meta.resolve("harfbuzzjs/dist/harfbuzz.wasm")));
  hb = new WebAssembly.Instance(new WebAssembly.Module(code), {
    wasi_snapshot_preview1: { proc_exit: stop },
    env: {
      _emscripten_runtime_keepalive_clear: stop,
      _abort_js: stop,
      _setitimer_js: stop,
      emscripten_resize_heap: grow,
    },
  }).exports as Exports;
  hb.__wasm_call_ctors();
  buffer = hb.hb_buffer_create();
  drawFunctions = hb.hb_draw_funcs_create();
  for (const [name, command, count] of PENS) {
    const parameters = [I32, I32, I32, ...Array(count).fill(F32), I32];
    const pointer = callback(parameters, (...numbers) => trace(command, numbers.slice(3, -1)));
    hb[`hb_draw_funcs_set_${name}_func`](drawFunctions, pointer, 0, 0);
  }
}

/** Copies bytes into HarfBuzz's memory. The caller frees them. */
function copyIn(bytes: Uint8Array): number {
  const pointer = hb.malloc(bytes.length + 1);
  if (!pointer) throw new RangeError("there is no memory for it");
  new Uint8Array(hb.memory.buffer).set(bytes, pointer);
  return pointer;
}

/** A font, or the first of a collection, in HarfBuzz's memory. */
export class ShapingFont implements Disposable {
  readonly #bytes: number;
  readonly #font: number;
  readonly #outlines = new Map<number, Outline>();

  constructor(bytes: Uint8Array) {
    loadShaper();
    this.#bytes = copyIn(bytes);
    const blob = hb.hb_blob_create(this.#bytes, bytes.length, /* writable */ 2, 0, 0);
    const face = hb.hb_face_create(blob, 0);
    this.#font = hb.hb_font_create(face);
    hb.hb_face_destroy(face);
    hb.hb_blob_destroy(blob);
    hb.hb_font_set_scale(this.#font, EM, EM);
    const weight = copyIn(new Uint8Array(8));
    const variation = new DataView(hb.memory.buffer, weight, 8);
    variation.setUint32(0, WEIGHT_AXIS, true);
    variation.setFloat32(4, USUAL_WEIGHT, true);
    hb.hb_font_set_variations(this.#font, weight, 1);
    hb.free(weight);
  }

  /** Shapes a part of a text that has one script, and gives its glyphs from left to right. The rest is its context. */
  shape(text: string, start: number, end: number, direction: "ltr" | "rtl", language: string): ShapedGlyph[] {
    const units = Uint16Array.from({ length: text.length }, (_, index) => text.charCodeAt(index));
    const [textAt, languageAt] = [new Uint8Array(units.buffer), new TextEncoder().encode(`${language}\0`)].map(copyIn);
    hb.hb_buffer_clear_contents(buffer);
    hb.hb_buffer_add_utf16(buffer, textAt, text.length, start, end - start);
    hb.hb_buffer_set_direction(buffer, DIRECTION[direction]);
    hb.hb_buffer_set_language(buffer, hb.hb_language_from_string(languageAt, -1));
    hb.hb_buffer_guess_segment_properties(buffer);
    hb.hb_shape(this.#font, buffer, 0, 0);
    hb.free(textAt);
    hb.free(languageAt);
    const length = hb.hb_buffer_get_length(buffer);
    const [infos, positions] = [hb.hb_buffer_get_glyph_infos(buffer, 0), hb.hb_buffer_get_glyph_positions(buffer, 0)]
      .map((pointer) => new Int32Array(hb.memory.buffer, pointer, length * RECORD_WORDS));
    return Array.from({ length }, (_, index) => {
      const at = index * RECORD_WORDS;
      return {
        id: infos[at],
        cluster: infos[at + 2],
        advance: positions[at],
        x: positions[at + 2],
        y: positions[at + 3],
      };
    });
  }

  outline(id: number): Outline {
    if (!this.#outlines.has(id)) {
      pen = { path: "", x: 0, y: 0, left: 0, right: 0, top: 0, bottom: 0 };
      hb.hb_font_draw_glyph(this.#font, id, drawFunctions, 0);
      this.#outlines.set(id, { ...pen, path: pen.path && `${pen.path}z` });
    }
    return this.#outlines.get(id)!;
  }

  [Symbol.dispose](): void {
    hb.hb_font_destroy(this.#font);
    hb.free(this.#bytes);
  }
}
