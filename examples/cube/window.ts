// An app brings its own window. This one borrows the project's SDL2 bindings.
import { SdlWindow } from "../../platform/sdl/window.ts";

/** A window that WebGPU draws to. */
export interface AppWindow extends Disposable {
  readonly closed: boolean;
  /** Lets `paint` fill the window's next texture, and shows that. */
  draw(paint: (target: GPUTexture) => void): void;
}

/** Opens a window for a device. */
export function openWindow(title: string, device: GPUDevice): AppWindow {
  const window = new SdlWindow(title, { width: 640, height: 480 });
  const surface = new Deno.UnsafeWindowSurface({ ...window.nativeHandles()!, ...window.sizeInPixels });
  const context = surface.getContext("webgpu") as GPUCanvasContext;
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() });
  let closed = false;
  window.listen((events) => closed ||= events.some(({ type }) => type === "close"));
  window.show();
  return {
    get closed(): boolean {
      return closed || window.lost;
    },
    draw(paint): void {
      const size = window.sizeInPixels;
      if (size.width !== surface.width || size.height !== surface.height) Object.assign(surface, size);
      paint(context.getCurrentTexture());
      surface.present();
    },
    [Symbol.dispose]: () => window[Symbol.dispose](),
  };
}
