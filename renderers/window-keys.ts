import type { SdlEvent } from "../platform/sdl/events.ts";
import { sdl, textAt } from "../platform/sdl/library.ts";
import type { KeyInput } from "./display.ts";
import { shortcutOf } from "./shortcut.ts";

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
const MODIFIER_NAME = /^(Left |Right |ModeSwitch$)/;
/** The web's names for the places of keys, from SDL's scancode 4 on. Those are USB's, and so the same everywhere. */
const PLACES = [
  ...[..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => `Key${letter}`),
  ...[..."1234567890"].map((digit) => `Digit${digit}`),
  ...Array(5),
  ..."Minus Equal BracketLeft BracketRight Backslash Backslash Semicolon Quote Backquote Comma Period Slash".split(" "),
];

/**
 * A key press, named by the text that it typed if it typed any: only that knows the keyboard's layout.
 * Undefined for a modifier alone.
 */
export function keyInput(event: SdlEvent & { type: "key" }, typed: string | undefined): KeyInput | undefined {
  const { keycode, scancode, ...rest } = event;
  const name = textAt(sdl().SDL_GetKeyName(keycode));
  const code = PLACES[scancode - 4];
  if (MODIFIER_NAME.test(name) || (!name && !code)) return undefined;
  const plain = [...name].length === 1 && !event.shift ? name.toLowerCase() : name;
  return { ...rest, key: typed ?? WEB_NAMES[name] ?? (plain || "Dead"), ...code && { code } };
}

/** Whether these keys paste: Ctrl+V, Command+V or Shift+Insert. */
export function isPaste(input: KeyInput): boolean {
  const { key, ctrl, meta, shift, alt } = input;
  return !alt && (key === "Insert" ? shift : shortcutOf(input) === "v" && (ctrl || meta));
}
