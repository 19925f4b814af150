import { Rasterizer } from "../../player/desktop/draw/rasterizer.ts";
import { Surface } from "../../player/desktop/draw/surface.ts";
import { type GridLayout, layOutGrid } from "../../player/desktop/forms/grid.ts";
import type { Display } from "../../renderers/display.ts";
import { Sdl2Renderer } from "../../renderers/sdl2/renderer.ts";
import type { HostSession } from "../../screens/mod.ts";
import { note } from "../print.ts";
import { onInterrupt } from "../signals.ts";
import { Operator } from "./operator.ts";

const WINDOW_SIZE = { width: 980, height: 620 };

/** Opens the window for a session. It does not show until something is drawn. */
export function openWindow(address: string): Display {
  return new Sdl2Renderer({ title: address, size: WINDOW_SIZE });
}

/** Lets a person work a session in a window, until either of them closes. */
export async function showInWindow(session: HostSession, display: Display): Promise<void> {
  using rasterizer = new Rasterizer(note);
  using surface = new Surface(display, rasterizer, 1);
  let layout: GridLayout | undefined;
  const draw = (): void => {
    layout = layOutGrid(session.screen, operator.status || session.lu || "", display.size);
    surface.set(layout.pieces);
  };
  const operator: Operator = new Operator(session, draw);
  using _interrupts = onInterrupt(() => session.close());
  using _inputs = display.onInput((input) => {
    if (input.type === "close" || (input.type === "key" && input.ctrl && input.key === "c")) session.close();
    else if (input.type === "key") operator.press(input);
    else if (input.type === "text" || input.type === "paste") operator.type(input.text);
    else if (input.type === "resize") draw();
    else if (input.type === "pointerdown" && !session.locked) {
      session.screen.cursor = layout?.placeAt(input) ?? session.screen.cursor;
      draw();
    }
  });
  draw();
  display.redraw();
  await session.closed;
}
