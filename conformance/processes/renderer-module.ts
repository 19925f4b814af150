import { BioscopeError, messageOf } from "../../engine/errors.ts";
import type { Renderer } from "../../engine/output/renderer.ts";

/** Makes the renderer of a module whose default export is a renderer, its class, or a function that gives one. */
export async function rendererFrom(url: string): Promise<Renderer> {
  const invalid = (problem: string): BioscopeError =>
    new BioscopeError("usage", "invalid-renderer", `The renderer ${url} ${problem}`);
  let made: Renderer | undefined;
  try {
    const { default: given } = await import(url);
    const isClass = typeof given === "function" && /^class\b/.test(String(given));
    made = isClass ? new given() : typeof given === "function" ? await given() : given;
  } catch (error) {
    if ((error as Partial<BioscopeError> | null)?.kind === "unavailable") throw error;
    throw invalid(`cannot be loaded: ${messageOf(error)}`);
  }
  if (typeof made?.present === "function") return made;
  throw invalid(
    "must export as default a renderer (an object with `present`), its class, or a function that gives one.",
  );
}
