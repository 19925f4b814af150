/** SDL2, or a part of it, cannot be had. The message says why and what to do. */
export class SdlError extends Error {
  override readonly name: string = "SdlError";
  readonly kind = "unavailable";

  constructor(readonly code: string, message: string) {
    super(message);
  }
}
