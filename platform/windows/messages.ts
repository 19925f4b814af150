// The thread's message loop. Windows moves and resizes a window in a loop of its own, which does not return until the
// button is released, and no sound would be queued meanwhile. So we take the press on the frame, and follow the mouse.
import { user32 } from "./api.ts";
import {
  dragged,
  DRAGGED_EDGES,
  type Edges,
  HIT_CAPTION,
  restoredUnder,
  snapped,
  type Spot,
} from "./frame-geometry.ts";

/** Byte offsets in `MSG`. */
const MSG = { bytes: 48, windowAt: 0, typeAt: 8, wParamAt: 16, xAt: 36, yAt: 40 };
const WM = { frameButtonDown: 0xa1, keyDown: 0x100, mouseMove: 0x200, buttonUp: 0x202 };
const SM = { minWidth: 34, minHeight: 35, dragDistance: 68 };
const SW = { maximise: 3, restore: 9 };
const MONITOR_INFO = { words: 10, workAreaAt: 5 };
const [PM_REMOVE, VK_ESCAPE, MONITOR_DEFAULTTONEAREST, SWP_NOZORDER_NOACTIVATE] = [1, 0x1b, 2, 0x14];
/** A flood of messages must not keep the sound waiting either. */
const LONGEST_PUMP_MS = 10;

function edgesOf(window: bigint): Edges {
  const rect = new Int32Array(4);
  user32().GetWindowRect(window, rect);
  return [rect[0], rect[1], rect[2], rect[3]];
}

function workAreaAt([x, y]: Spot): Edges {
  const info = new Int32Array(MONITOR_INFO.words);
  info[0] = info.byteLength;
  user32().GetMonitorInfoW(user32().MonitorFromRect(Int32Array.of(x, y, x + 1, y + 1), MONITOR_DEFAULTTONEAREST), info);
  const [left, top, right, bottom] = info.subarray(MONITOR_INFO.workAreaAt);
  return [left, top, right, bottom];
}

/** One drag of a window's title bar or border. */
class FrameDrag {
  #start: Edges;
  #moved = false;

  constructor(private readonly window: bigint, private readonly hit: number, private readonly from: Spot) {
    this.#start = edgesOf(window);
    user32().SetForegroundWindow(window);
    user32().SetCapture(window);
  }

  /** False once the button is up, or another window has taken the mouse. */
  get active(): boolean {
    return user32().GetCapture() === this.window;
  }

  follow([x, y]: Spot): void {
    const [api, by] = [user32(), [x - this.from[0], y - this.from[1]] as const];
    if (!this.#moved && Math.hypot(...by) < api.GetSystemMetrics(SM.dragDistance)) return;
    this.#moved = true;
    if (api.IsZoomed(this.window)) {
      api.ShowWindow(this.window, SW.restore);
      this.#start = restoredUnder(this.#start, edgesOf(this.window), this.from[0]);
    }
    const least = [api.GetSystemMetrics(SM.minWidth), api.GetSystemMetrics(SM.minHeight)] as const;
    this.#place(dragged(this.#start, this.hit, by, least));
  }

  drop(at: Spot): void {
    this.follow(at);
    user32().ReleaseCapture();
    const snap = this.#moved && this.hit === HIT_CAPTION ? snapped(at, workAreaAt(at)) : undefined;
    if (!snap) return;
    this.#place(snap === "maximised" ? this.#start : snap);
    if (snap === "maximised") user32().ShowWindow(this.window, SW.maximise);
  }

  cancel(): void {
    user32().ReleaseCapture();
    if (this.#moved) this.#place(this.#start);
  }

  #place([left, top, right, bottom]: Edges): void {
    user32().SetWindowPos(this.window, null, left, top, right - left, bottom - top, SWP_NOZORDER_NOACTIVATE);
  }
}

const message = new Uint8Array(MSG.bytes);
const view = new DataView(message.buffer);
let drag: FrameDrag | undefined;

/** Tells whether the message belongs to a drag. */
function takeForDrag(): boolean {
  const [type, wParam] = [view.getUint32(MSG.typeAt, true), view.getUint32(MSG.wParamAt, true)];
  const mouse = [view.getInt32(MSG.xAt, true), view.getInt32(MSG.yAt, true)] as const;
  if (drag && !drag.active) drag = undefined;
  if (type === WM.frameButtonDown && wParam in DRAGGED_EDGES) {
    drag = new FrameDrag(view.getBigUint64(MSG.windowAt, true), wParam, mouse);
  } else if (!drag) return false;
  else if (type === WM.mouseMove) drag.follow(mouse);
  else if (type === WM.buttonUp) drag.drop(mouse);
  else if (type === WM.keyDown && wParam === VK_ESCAPE) drag.cancel();
  else return false;
  return true;
}

/** Hands the waiting messages to their windows, and never blocks for a drag. Tells whether one is under way. */
export function pumpMessages(): boolean {
  const [api, untilMs] = [user32(), performance.now() + LONGEST_PUMP_MS];
  while (performance.now() < untilMs && api.PeekMessageW(message, null, 0, 0, PM_REMOVE)) {
    if (takeForDrag()) continue;
    api.TranslateMessage(message);
    api.DispatchMessageW(message);
  }
  return drag !== undefined;
}
