// Current systems ship sdl2-compat as their SDL2: the same functions, on top of SDL3.
import { cString, version } from "./library.ts";
import { SDL3_NAMES } from "./release.ts";

const SYMBOLS = {
  SDL_CreateProperties: { parameters: [], result: "u32" },
  SDL_SetNumberProperty: { parameters: ["u32", "buffer", "i64"], result: "bool" },
  SDL_DestroyProperties: { parameters: ["u32"], result: "void" },
  SDL_CreateTextureWithProperties: { parameters: ["pointer", "u32"], result: "pointer" },
} as const satisfies Deno.ForeignLibraryInterface;

/** sdl2-compat numbers its patch releases from here. */
const FIRST_COMPAT_PATCH = 50;

let loaded: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] | null | undefined;

/** Whether the SDL2 in use is sdl2-compat. */
export function isSdl2Compat(): boolean {
  return version()[2] >= FIRST_COMPAT_PATCH;
}

/** The SDL3 under sdl2-compat. Null where its name may not give that very copy: macOS matches libraries by path. */
function sdl3(): typeof loaded {
  if (loaded !== undefined) return loaded;
  try {
    const { os } = Deno.build;
    return loaded = os === "linux" || os === "windows" ? Deno.dlopen(SDL3_NAMES[os], SYMBOLS).symbols : null;
  } catch {
    return loaded = null;
  }
}

/** Whether a YUV texture can be given its colours. sdl2-compat ignores `SDL_SetYUVConversionMode`, and needs SDL3. */
export function hasYuvModes(): boolean {
  return !isSdl2Compat() || !!sdl3();
}

/** Makes a texture from SDL3's `SDL.texture.create.*` properties. sdl2-compat's renderers and textures are SDL3's own. */
export function createSdl3Texture(renderer: Deno.PointerObject, values: Record<string, number>): Deno.PointerValue {
  const library = sdl3()!;
  const properties = library.SDL_CreateProperties();
  for (const [name, value] of Object.entries(values)) {
    library.SDL_SetNumberProperty(properties, cString(`SDL.texture.create.${name}`), BigInt(value));
  }
  const texture = library.SDL_CreateTextureWithProperties(renderer, properties);
  library.SDL_DestroyProperties(properties);
  return texture;
}
