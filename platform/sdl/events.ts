/** The size of `SDL_Event`. */
export const EVENT_BYTES = 56;

/** What happened to a window. Positions are in the window's own units, which on a dense screen are not pixels. */
export type SdlEvent =
  | {
    type: "key";
    keycode: number;
    scancode: number;
    shift: boolean;
    ctrl: boolean;
    alt: boolean;
    meta: boolean;
    repeat: boolean;
  }
  | { type: "text" | "compose"; text: string }
  | { type: "motion"; x: number; y: number }
  | { type: "button"; x: number; y: number; button: number; down: boolean; clicks: number }
  | { type: "wheel"; right: number; up: number }
  | { type: "exposed" | "resized" | "left" | "close" | "reset" };

const QUIT = 0x100;
const WINDOWEVENT = 0x200;
const KEYDOWN = 0x300;
const TEXTEDITING = 0x302;
const TEXTINPUT = 0x303;
const TEXTEDITING_EXT = 0x305;
const MOUSEMOTION = 0x400;
const MOUSEBUTTONDOWN = 0x401;
const MOUSEBUTTONUP = 0x402;
const MOUSEWHEEL = 0x403;
const RENDER_DEVICE_RESET = 0x2001;
const WINDOW_EVENTS: Record<number, "exposed" | "resized" | "left" | "close"> = {
  3: "exposed",
  6: "resized",
  9: "exposed", // Restored.
  11: "left",
  14: "close",
};
const KMOD = { shift: 0x3, ctrl: 0xc0, alt: 0x300, meta: 0xc00 };
/** Byte offsets in the members of `SDL_Event`. */
const AT = {
  windowId: 8,
  windowEvent: 12,
  repeat: 13,
  scancode: 16,
  keycode: 20,
  modifiers: 24,
  text: 12,
  textEnd: 44,
  longText: 16,
  button: 16,
  clicks: 18,
  x: 20,
  y: 24,
  wheelX: 16,
  wheelY: 20,
};

/** The window that an `SDL_Event` is for, or undefined when it is for all. */
export function windowIdOf(view: DataView): number | undefined {
  const type = view.getUint32(0, true);
  return type === QUIT || type === RENDER_DEVICE_RESET ? undefined : view.getUint32(AT.windowId, true);
}

/** Reads an `SDL_Event`; undefined for the kinds that we have no use for. `takeText` reads a text that it points to. */
export function decodeEvent(view: DataView, takeText?: (pointer: Deno.PointerValue) => string): SdlEvent | undefined {
  const int = (offset: number): number => view.getInt32(offset, true);
  const type = int(0);
  switch (type) {
    case QUIT:
      return { type: "close" };
    case RENDER_DEVICE_RESET:
      return { type: "reset" };
    case WINDOWEVENT: {
      const kind = WINDOW_EVENTS[view.getUint8(AT.windowEvent)];
      return kind && { type: kind };
    }
    case KEYDOWN: {
      const held = (mask: number): boolean => (view.getUint16(AT.modifiers, true) & mask) !== 0;
      return {
        type: "key",
        keycode: int(AT.keycode),
        scancode: int(AT.scancode),
        shift: held(KMOD.shift),
        ctrl: held(KMOD.ctrl),
        alt: held(KMOD.alt),
        meta: held(KMOD.meta),
        repeat: view.getUint8(AT.repeat) !== 0,
      };
    }
    case TEXTINPUT:
    case TEXTEDITING: {
      const [text] = new TextDecoder().decode(view.buffer.slice(AT.text, AT.textEnd)).split("\0");
      return { type: type === TEXTINPUT ? "text" : "compose", text };
    }
    case TEXTEDITING_EXT:
      return takeText &&
        { type: "compose", text: takeText(Deno.UnsafePointer.create(view.getBigUint64(AT.longText, true))) };
    case MOUSEMOTION:
      return { type: "motion", x: int(AT.x), y: int(AT.y) };
    case MOUSEBUTTONDOWN:
    case MOUSEBUTTONUP:
      return {
        type: "button",
        x: int(AT.x),
        y: int(AT.y),
        button: view.getUint8(AT.button),
        down: type === MOUSEBUTTONDOWN,
        clicks: view.getUint8(AT.clicks),
      };
    case MOUSEWHEEL:
      return { type: "wheel", right: int(AT.wheelX), up: int(AT.wheelY) };
  }
}
