import { pumpMessages } from "../windows/messages.ts";
import { decodeEvent, EVENT_BYTES, type SdlEvent, windowIdOf } from "./events.ts";
import { sdl, takeText } from "./library.ts";
import { watchX11, x11Lost } from "./x11.ts";

/** Takes a window's events, in the batches in which they arrived. */
export type EventSink = (events: SdlEvent[]) => void;

const BUSY_POLL_MS = 8;
const IDLE_POLL_MS = 40;
const BUSY_FOR_MS = 1000;

const sinks = new Map<number, EventSink>();
const bytes = new Uint8Array(EVENT_BYTES);
const view = new DataView(bytes.buffer);
let lastEventMs = 0;
let waiting: Disposable | undefined;

/** Hands out the events that have arrived. SDL has one queue for all windows, and only this thread may read it. */
export function pumpEvents(): void {
  if (sinks.size === 0) return;
  if (x11Lost()) return sinks.forEach((sink) => sink([{ type: "exposed" }]));
  if (Deno.build.os === "windows" && pumpMessages()) lastEventMs = performance.now();
  const arrived: [number | undefined, SdlEvent][] = [];
  while (sdl().SDL_PollEvent(bytes)) {
    const event = decodeEvent(view, takeText);
    if (event) arrived.push([windowIdOf(view), event]);
  }
  if (arrived.length === 0) return;
  lastEventMs = performance.now();
  for (const [id, sink] of sinks) sink(arrived.filter(([target]) => (target ?? id) === id).map(([, event]) => event));
}

function poll(): Disposable {
  const tick = (): void => {
    timer = setTimeout(tick, performance.now() - lastEventMs < BUSY_FOR_MS ? BUSY_POLL_MS : IDLE_POLL_MS);
    pumpEvents();
  };
  let timer = setTimeout(tick);
  return { [Symbol.dispose]: () => clearTimeout(timer) };
}

/** Sends a window's events to `sink` until disposed. On X11, it sleeps instead of polling. */
export function listen(windowId: number, sink: EventSink): Disposable {
  sinks.set(windowId, sink);
  waiting ??= watchX11(pumpEvents) ?? poll();
  return {
    [Symbol.dispose](): void {
      sinks.delete(windowId);
      if (sinks.size > 0) return;
      waiting?.[Symbol.dispose]();
      waiting = undefined;
    },
  };
}
