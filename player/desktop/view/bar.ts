import type { Chapter } from "../../../engine/demux/containers/chapters.ts";
import type { Point, PointerInput } from "../../../renderers/display.ts";
import { contains, grown, scaled } from "../../../renderers/geometry.ts";
import type { Tracks } from "../../core/subtitles/tracks.ts";
import { type BarState, barState, type Control } from "../../core/view/bar-state.ts";
import { drawBar } from "./bar-drawing.ts";
import { type BarLayout, layOutBar } from "./bar-layout.ts";
import type { Canvas } from "./canvas.ts";
import { chaptersOf, Previews } from "./side-reading.ts";

const SHOWN_MS = 2500;
/** Someone who is tabbing needs longer. */
const FOCUSED_MS = 8000;
const FADE_MS = 300;
/** The box that a preview fits in, in units. */
const PREVIEW_BOX = { width: 176, height: 110 };

/** What the bar needs from the rest of the view. */
export interface BarHost {
  /** It has appeared or gone. */
  onToggle(): void;
  press(control: Control): void;
  seek(seconds: number): void;
}

/** The bar of controls: when it shows, and what the pointer does to it. */
export class Bar {
  chapters: readonly Chapter[] = [];
  /** The control that has the keyboard. */
  focus: Control | undefined;
  #layout: BarLayout | undefined;
  #previews: Previews | undefined;
  #pointer: Point | undefined;
  /** The control on which the button went down, and for the slider where it has been dragged to. */
  #held: { control: Control; seconds?: number } | undefined;

  constructor(private readonly canvas: Canvas, private readonly tracks: Tracks, private readonly host: BarHost) {}

  /** Where it is; undefined while it is hidden. */
  get layout(): BarLayout | undefined {
    return this.#layout;
  }

  /** Its controls, in the order of the Tab key. */
  get controls(): Control[] {
    return [...layOutBar(this.#state(), this.canvas.stage).controls.keys()];
  }

  /** Resolves when its preview is there. */
  get settled(): Promise<void> | undefined {
    return this.#previews?.settled;
  }

  /** Takes up the title that is open. */
  async follow(): Promise<void> {
    const { player } = this.canvas;
    const { playback } = player;
    this.chapters = [];
    this.#previews = undefined;
    if (playback?.videoStream === null) this.show();
    const chapters = await chaptersOf(player);
    if (playback === player.playback) this.chapters = chapters;
    this.draw();
  }

  /** Shows it for a while. */
  show(): void {
    const { canvas } = this;
    const fresh = !this.#layout;
    this.#layout ??= layOutBar(this.#state(), canvas.stage);
    this.draw();
    canvas.later("bar", this.focus ? FOCUSED_MS : SHOWN_MS, () => {
      const needed = this.#held || this.covers(this.#pointer) || canvas.player.playback?.videoStream === null;
      if (!needed) this.hide();
    });
    if (fresh) this.host.onToggle();
  }

  hide(fadeMs: number = FADE_MS): void {
    if (!this.#layout) return;
    this.#layout = this.focus = this.#held = undefined;
    this.canvas.surface("bar").fadeOut(fadeMs);
    this.host.onToggle();
  }

  /** Draws it as it is now, if it shows. */
  draw(): void {
    if (!this.#layout) return;
    const [state, stage] = [this.#state(), this.canvas.stage];
    this.#layout = layOutBar(state, stage);
    const hover = this.#held?.control ?? this.#controlAt(this.#pointer);
    const hoverSeconds = hover === "seek" && this.#pointer
      ? this.#shareAt("seek", this.#pointer) * state.duration
      : undefined;
    const previews = hoverSeconds !== undefined && !stage.cell && hoverSeconds < (state.freeSeconds ?? Infinity);
    if (previews) this.#previews ??= new Previews(this.canvas.player, () => this.draw());
    const preview = previews ? this.#previews!.at(hoverSeconds, scaled(PREVIEW_BOX, stage.unit)) : undefined;
    const attention = { focus: this.focus, hover, hoverSeconds, preview };
    this.canvas.surface("bar").set(drawBar(state, this.#layout, stage, attention));
  }

  covers(point: Point | undefined): boolean {
    return !!point && !!this.#layout && contains(this.#layout.panel, point);
  }

  /** The pointer has left the display. */
  leave(): void {
    this.#pointer = undefined;
    if (this.#layout) this.show();
  }

  /** Follows the pointer. True when the input was the bar's. */
  point(input: PointerInput): boolean {
    const held = this.#held;
    this.#pointer = input;
    this.focus = undefined;
    this.#layout || this.show();
    const control = this.#controlAt(input);
    if (input.type === "pointerdown" && input.button === "left") this.#held = control && { control };
    if (input.type === "pointerdown" || input.type === "pointermove") this.#drag(input);
    if (input.type === "pointerup") {
      this.#held = undefined;
      if (control && control === held?.control && control !== "seek" && control !== "volume") this.host.press(control);
    }
    if (this.#layout) this.show();
    return held !== undefined || this.covers(input);
  }

  #drag(point: Point): void {
    const { player } = this.canvas;
    const held = this.#held;
    if (held?.control === "volume") {
      player.volume = Math.round(this.#shareAt("volume", point) * 100) / 100;
      player.muted = false;
    } else if (held?.control === "seek") {
      const { startSeconds = 0, liveSeconds = player.duration } = player.playback?.liveWindow ?? {};
      const seconds = startSeconds + this.#shareAt("seek", point) * (liveSeconds - startSeconds);
      if (seconds !== held.seconds && Number.isFinite(seconds)) this.host.seek(held.seconds = seconds);
    }
  }

  #controlAt(point: Point | undefined): Control | undefined {
    const controls = point && this.#layout ? [...this.#layout.controls] : [];
    const reach = this.canvas.stage.cell ? 0 : 6 * this.canvas.stage.unit;
    const within = (margin: number): Control | undefined =>
      controls.find(([, rect]) => contains(grown(rect, margin), point!))?.[0];
    return within(0) ?? within(reach);
  }

  #shareAt(control: Control, { x }: Point): number {
    const rect = this.#layout?.controls.get(control);
    return rect ? Math.max(0, Math.min(1, (x - rect.x) / rect.width)) : 0;
  }

  #state(): BarState {
    const { player, display } = this.canvas;
    const facts = {
      chapters: this.chapters,
      canFullscreen: !display.characterCell,
      draggedSeconds: this.#held?.seconds,
    };
    return barState(player, this.tracks, facts);
  }
}
