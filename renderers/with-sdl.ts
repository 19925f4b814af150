import { BioscopeError } from "../engine/errors.ts";
import { SdlError } from "../platform/sdl/error.ts";

/** Runs a step that calls SDL, and gives its refusal as one of the engine's errors. */
export function withSdl<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof SdlError ? new BioscopeError(error.kind, error.code, error.message) : error;
  }
}
