import type { SdlEvent } from "../platform/sdl/events.ts";
import { sdl, textAt } from "../platform/sdl/library.ts";
import type { KeyInput } from "./display.ts";

/** SDL's names for keys, where the web's differ. */
const WEB_NAMES: Record<string, string> = {
  Return: "Enter",
  "Keypad Enter": "Enter",
  Space: " ",
  Left: "ArrowLeft",
  Right: "ArrowRight",
  Up: "ArrowUp",
  Down: "ArrowDown",
  AudioPlay: "MediaPlayPause",
  AudioStop: "MediaStop",
  AudioNext: "MediaTrackNext",
  AudioPrev: "MediaTrackPrevious",
};
const MODIFIER_NAME = /^(Left |Right |ModeSwitch$|$)/;

/**
 * A key press, named by the text that it typed if it typed any: only that knows the keyboard's layout.
 * Undefined for a modifier alone.
 */
export function keyInput(event: SdlEvent & { type: "key" }, typed: string | undefined): KeyInput | undefined {
  const { keycode, ...rest } = event;
  const name = textAt(sdl().SDL_GetKeyName(keycode));
  if (MODIFIER_NAME.test(name)) return undefined;
  const plain = [...name].length === 1 && !event.shift ? name.toLowerCase() : name;
  return { ...rest, key: typed ?? WEB_NAMES[name] ?? plain };
}

/** Whether these keys paste: Ctrl+V, Command+V or Shift+Insert. */
export function isPaste({ key, ctrl, meta, shift, alt }: KeyInput): boolean {
  return !alt && (key === "Insert" ? shift : key.toLowerCase() === "v" && (ctrl || meta));
}
