import type { Renderer } from "../engine/output/renderer.ts";

/** A width and a height, in output pixels unless said otherwise. */
export interface Size {
  /** Across. */
  readonly width: number;
  /** Down. */
  readonly height: number;
}

/** A place, from the top left corner. */
export interface Point {
  /** To the right. */
  readonly x: number;
  /** Down. */
  readonly y: number;
}

/** A rectangle, by its top left corner. */
export interface Rect extends Point, Size {}

/** An sRGB image. */
export interface RgbaImage extends Size {
  /** Red, green, blue and alpha, a byte each, row after row with no padding. */
  readonly data: Uint8Array;
  /** True when the colours are already multiplied by alpha, as resvg's are. */
  readonly premultiplied?: boolean;
}

/** An image over the picture, pixel for pixel. It may reach past the output's edges. */
export interface Layer extends Point {
  /** Uploaded only when it is another object than last time, so do not change its bytes. */
  readonly image: RgbaImage;
  /** From 0 to 1, which is the default. */
  readonly opacity?: number;
  /** Higher layers cover lower ones. The default is 0; equal ones stack in the order in which they came. */
  readonly order?: number;
  /** Lines that a display with a `characterCell` writes as characters over the image, from its top left corner. */
  readonly text?: string;
}

/** A key went down, or repeats. */
export interface KeyInput {
  /** The kind of input. */
  readonly type: "key";
  /** As `KeyboardEvent.key`: `"f"`, `"F"`, `"?"`, `" "`, `"Escape"`, `"ArrowLeft"`, `"F1"`. */
  readonly key: string;
  /** As `KeyboardEvent.code`, for letters, digits and signs: the key's place, whatever the layout. A terminal has none. */
  readonly code?: string;
  /** Shift is held. */
  readonly shift: boolean;
  /** Control is held. */
  readonly ctrl: boolean;
  /** Alt or Option is held. */
  readonly alt: boolean;
  /** The Command or Windows key is held. */
  readonly meta: boolean;
  /** The key is being held down. */
  readonly repeat: boolean;
}

/** The mouse, in output pixels. `dblclick` follows the second `pointerup`. */
export interface PointerInput extends Point {
  /** The kind of input. */
  readonly type: "pointermove" | "pointerdown" | "pointerup" | "dblclick";
  /** The button that changed; absent for a move. */
  readonly button?: "left" | "middle" | "right";
  /** The place on the picture as it shows, from 0 to 1 each way; undefined off the picture. */
  readonly picture: Point | undefined;
}

/**
 * What the viewer did. A key that types something gives `key` and then `text`; the paste keys give only `paste`,
 * and a right click gives it after its `pointerdown`.
 * `compose` is what an input method holds so far; it ends with an empty one, or with the `text` that it became.
 * A wheel counts notches, positive to the right and down. `resize` tells that `size` or `pictureRect` has changed.
 * `close` is a request: the display stays until it is disposed.
 */
export type DisplayInput =
  | KeyInput
  | PointerInput
  | { readonly type: "text" | "paste" | "compose"; readonly text: string }
  | { readonly type: "wheel"; readonly deltaX: number; readonly deltaY: number }
  | { readonly type: "resize"; readonly size: Size }
  | { readonly type: "pointerleave" | "close" };

/** How a display starts. */
export interface DisplayOptions {
  /** The window's title. */
  readonly title?: string;
  /** Cover the screen. */
  readonly fullscreen?: boolean;
  /** The window's size, in the desktop's units. Without it, the window takes the first picture's size. */
  readonly size?: Size;
  /** `good`, the default, is bicubic with dithering. `cheap` is bilinear, for slow machines. */
  readonly scaler?: "good" | "cheap";
}

/**
 * A renderer that a person looks at and acts on. It keeps the last frame and redraws by itself when a layer or its size
 * changes, so it works while paused, before any frame, and with no video at all. A window appears with the first
 * frame, layer or `redraw`.
 */
export interface Display extends Renderer, AsyncDisposable {
  /** The name in reports. */
  readonly name: string;
  /** What it draws with, for people. */
  readonly description: string;
  /** The size of the output. */
  readonly size: Size;
  /** Output pixels to one unit of the desktop: 2 on a high-density screen. */
  readonly pixelRatio: number;
  /** Set where the output is too coarse for drawn text: the pixels that one character of a layer's `text` covers. */
  readonly characterCell: Size | undefined;
  /** Where the picture lies in the output, once turned and letterboxed; undefined when there is none. */
  readonly pictureRect: Rect | undefined;
  /** Whether it covers the screen. */
  readonly fullscreen: boolean;
  /** Calls `listener` with each input, until the result is disposed. */
  onInput(listener: (input: DisplayInput) => void): Disposable;
  /** Adds or replaces the layer of this name; undefined removes it. Moving or fading the same image is cheap. */
  setLayer(name: string, layer: Layer | undefined): void;
  /** Lets go of the last frame, leaving black under the layers. */
  clearPicture(): void;
  /** Draws again soon. Call it to get a window when there is nothing to show. */
  redraw(): void;
  /** Covers the screen, or goes back to a window. */
  setFullscreen(fullscreen: boolean): void;
  /** Asks for a window of this size, in the desktop's units. */
  setSize(size: Size): void;
  /** Names the window. */
  setTitle(title: string): void;
  /** Shows or hides the mouse pointer. */
  setCursorVisible(visible: boolean): void;
  /** Tells where the viewer types, so that an input method can put its candidates beside it. */
  setTypingArea?(area: Rect): void;
  /** The output with its layers, as a PNG file. */
  snapshot(): Promise<Uint8Array>;
  /** The picture with no layer over it, as a PNG file; undefined when there is none. */
  snapshotPicture?(): Promise<Uint8Array | undefined>;
  /** Keeps the screen saver off while true. */
  setPlaying(playing: boolean): void;
  /** Closes it. Disposing twice does no harm. */
  dispose(): void | Promise<void>;
}
