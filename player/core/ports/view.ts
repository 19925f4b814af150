import type { Size } from "../../../renderers/display.ts";
import type { Dialogs } from "../dialogs/dialogs.ts";
import type { Form } from "../dialogs/form.ts";
import type { Hotspots } from "../hotspots/hotspots.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import type { Tracks } from "../subtitles/tracks.ts";
import type { LocalFiles } from "./host.ts";

/** What a view shows and acts on, beside the player. */
export interface ViewFeatures {
  readonly tracks: Tracks;
  readonly dialogs: Dialogs;
  readonly files?: LocalFiles;
  /** There from the first title that has any. */
  hotspots(): Hotspots | undefined;
}

/** The port of what a viewer sees and acts on. */
export interface ViewPort {
  /** False when nobody can act on it, so that nothing may wait for a person. */
  readonly interactive: boolean;
  /** Whether it covers the screen; undefined where it cannot. */
  readonly fullscreen: boolean | undefined;
  /** The player has started. Call `requestLoad` when the controls are worth their time; the first form does so too. */
  start(requestLoad: () => Promise<unknown>): void;
  /** Makes the controls. It is called once, before any `show`. */
  load(features: Promise<ViewFeatures>): Promise<void>;
  /** A title is about to play. */
  setTitle(title: OpenTitle): void;
  /** Shows a form over any other, until a button, Escape or the signal ends it. Gives the button's name. */
  show(form: Form, signal: AbortSignal): Promise<string | undefined>;
  setFullscreen(fullscreen: boolean): void;
  setSize(size: Size): void;
  dispose(): void;
}
