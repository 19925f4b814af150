import { SdlError } from "./error.ts";
import {
  cString,
  environment,
  hint,
  lastError,
  sdl,
  startSubsystem,
  stopSubsystem,
  takeText,
  textAt,
} from "./library.ts";
import { isSdl2Compat } from "./sdl3.ts";
import { x11Lost } from "./x11.ts";

const INVISIBLE_DRIVERS = ["offscreen", "dummy", "evdev"];
const MESSAGEBOX_ERROR = 0x10;

let started = false;

function noDisplay(reason: string): SdlError {
  const fix = "Run this in a desktop session, or set DISPLAY to an X server (over SSH: `ssh -X`).";
  return new SdlError("no-display", `There is no display for a window: ${reason}. ${fix}`);
}

/** Connects to the display, for the rest of the process: a GPU driver may hold the connection after its window. */
export function startVideo(): void {
  if (x11Lost()) throw noDisplay("the X server has gone");
  if (started) return;
  const [x11, wayland, chosen] = ["DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"].map(environment);
  if (Deno.build.os === "linux" && !chosen) {
    if (!x11 && !wayland) throw noDisplay("neither DISPLAY nor WAYLAND_DISPLAY is set");
    // Left to try every driver, SDL has the Wayland library complain on standard error.
    if (!wayland) hint("SDL_VIDEODRIVER", "x11");
  }
  hint("SDL_VIDEO_ALLOW_SCREENSAVER", "1");
  hint("SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR", "0");
  hint("SDL_VIDEO_MINIMIZE_ON_FOCUS_LOSS", "0");
  hint("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1");
  hint("SDL_QUIT_ON_LAST_WINDOW_CLOSE", "0");
  // An input method shows its own list of candidates, and hands over compositions of any length.
  hint("SDL_IME_SHOW_UI", "1");
  hint("SDL_IME_SUPPORT_EXTENDED_TEXT", "1");
  hint("SDL_WINDOWS_DPI_SCALING", "1");
  // `pumpMessages` takes its place.
  hint("SDL_WINDOWS_ENABLE_MESSAGELOOP", "0");
  // Under a window manager that grabs the buttons, SDL3 gets a quick click from XInput2 and again from the core protocol.
  if (isSdl2Compat()) hint("SDL_VIDEO_X11_XINPUT2", "0");
  if (!startSubsystem("video")) throw noDisplay(x11 && !chosen ? `DISPLAY=${x11} does not answer` : lastError());
  const driver = videoDriver();
  if (INVISIBLE_DRIVERS.includes(driver)) {
    stopSubsystem("video");
    throw noDisplay(`SDL2's "${driver}" driver shows nothing`);
  }
  started = true;
}

/** The name of the video driver in use, such as `x11`. */
export function videoDriver(): string {
  return textAt(sdl().SDL_GetCurrentVideoDriver());
}

/** Shows an error in a dialog and blocks until it is dismissed. Returns false where there is no way to show one. */
export function showErrorDialog(title: string, message: string): boolean {
  try {
    startVideo();
  } catch {
    return false;
  }
  return sdl().SDL_ShowSimpleMessageBox(MESSAGEBOX_ERROR, cString(title), cString(message), null) === 0;
}

/** The text on the clipboard. */
export function clipboardText(): string {
  return takeText(sdl().SDL_GetClipboardText());
}
