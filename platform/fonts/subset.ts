// Cuts a font down to some characters, with HarfBuzz's subsetter.
import { USUAL_WEIGHT, WEIGHT_AXIS } from "./font-file.ts";

const NO_HINTING = 1;
const NAME_ID_SET = 4;
/** The licence and its address, which must go along with any part of a font. */
const LICENCE_NAME_IDS = [13, 14];

let module: WebAssembly.Module | undefined;

/** A font with only the glyphs that these characters can be shaped into. Throws for one that is damaged. */
export function subsetFont(font: Uint8Array, index: number, codePoints: Iterable<number>): Uint8Array {
  module ??= new WebAssembly.Module(
    Deno.readFileSync(new URL(import.meta.resolve("harfbuzzjs/dist/harfbuzz-subset.wasm"))),
  );
  // Each font has an instance of its own, so nothing needs freeing.
  const hb = new WebAssembly.Instance(module).exports as Record<string, (...numbers: number[]) => number> & {
    memory: WebAssembly.Memory;
  };
  hb._initialize();
  const pointer = hb.malloc(font.length);
  if (!pointer) throw new RangeError("it is too large to be cut down");
  new Uint8Array(hb.memory.buffer).set(font, pointer);
  const face = hb.hb_face_create(hb.hb_blob_create(pointer, font.length, /* writable */ 2, 0, 0), index);
  const input = hb.hb_subset_input_create_or_fail();
  for (const codePoint of codePoints) hb.hb_set_add(hb.hb_subset_input_unicode_set(input), codePoint);
  for (const id of LICENCE_NAME_IDS) hb.hb_set_add(hb.hb_subset_input_set(input, NAME_ID_SET), id);
  hb.hb_subset_input_set_flags(input, NO_HINTING);
  hb.hb_subset_input_pin_all_axes_to_default(input, face);
  hb.hb_subset_input_pin_axis_location(input, face, WEIGHT_AXIS, USUAL_WEIGHT);
  const subset = hb.hb_subset_or_fail(face, input);
  if (!subset) throw new Error("it is damaged");
  const blob = hb.hb_face_reference_blob(subset);
  const [start, length] = [hb.hb_blob_get_data(blob, 0), hb.hb_blob_get_length(blob)];
  return new Uint8Array(hb.memory.buffer, start, length).slice();
}
