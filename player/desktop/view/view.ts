import type { Display, DisplayInput, KeyInput, PointerInput, Rect } from "../../../renderers/display.ts";
import { shortcutOf } from "../../../renderers/shortcut.ts";
import type { PlayerApi } from "../../core/api.ts";
import type { PlayerEvent } from "../../core/events.ts";
import { hitAt, nextChangeAfter } from "../../core/hotspots/regions.ts";
import type { ViewFeatures } from "../../core/ports/view.ts";
import { watchPosition } from "../../core/position-watch.ts";
import { infoForm } from "../../core/dialogs/notices.ts";
import { announcer, keyTargetOf, pressControl } from "../../core/view/commands.ts";
import { type NowPlaying, nowPlaying } from "../../core/view/now-playing.ts";
import { Panels } from "../../core/view/panels.ts";
import type { Dialog } from "../forms/dialog.ts";
import { layOutForm } from "../forms/layout.ts";
import { Bar } from "./bar.ts";
import { Canvas } from "./canvas.ts";
import { Subtitles } from "./subtitles.ts";
import type { ReelFonts } from "../draw/reel-fonts.ts";
import { clickPicture, escapesFullscreen, type KeyTarget, pressKey, seekBy, turnVolume } from "../../core/keys.ts";
import { drawCover } from "./cover.ts";
import { tagsOf } from "./side-reading.ts";
import { FormStack } from "./form-stack.ts";
import { type Attention, drawMarks } from "./marks.ts";

const CURSOR_MS = 2500;
/** To close one of these screens is to quit. */
const LAST_SCREENS = ["end", "error", "unlock"];
const PANEL_FADE_MS = 240;
/** What the viewer does with these keys shows in the bar. */
const BAR_KEYS = /^([ jkl\d]|Arrow(Left|Right)|Page(Up|Down)|Home|Media.*)$/;

/** What happened before the view was there to hear of it. */
export interface Backlog {
  readonly events: PlayerEvent[];
  readonly inputs: DisplayInput[];
}

/** What the viewer sees over the picture, and where their keys and clicks go. */
export class View {
  readonly forms: FormStack;
  readonly #canvas: Canvas;
  readonly #bar: Bar;
  readonly #subtitles: Subtitles;
  readonly #panels: Panels;
  readonly #target: KeyTarget;
  readonly #announce: (event: PlayerEvent) => void;
  readonly #hotspots: Attention = {};
  readonly #listening = new DisposableStack();
  /** Whether the last click was on the bare picture, so that two of them mean full screen. */
  #bareClicks = 0;
  #nowPlaying: NowPlaying | undefined;
  #following: Promise<void> | undefined;

  constructor(
    private readonly player: PlayerApi,
    private readonly display: Display,
    private readonly features: ViewFeatures,
    fonts: ReelFonts,
    backlog: Backlog,
    splashes: boolean,
  ) {
    const { tracks, dialogs } = features;
    this.#listening.use(fonts);
    const canvas = this.#canvas = this.#listening.use(new Canvas(player, display, dialogs, () => this.#drawAll()));
    const frame = (): { picture: Rect; floor: number } => ({ picture: this.#picture, floor: this.#floor });
    this.#subtitles = this.#listening.use(new Subtitles(canvas, tracks, fonts.files, frame));
    this.#panels = new Panels(player, {
      brand: () => canvas.brand,
      hasPicture: () => display.pictureRect !== undefined,
      infoForm: () => infoForm(player, display),
      draw: (name, panel) => canvas.surface(name).set(layOutForm(panel, canvas.stage, canvas.pictures).draw(0)),
      remove: (name) => canvas.surface(name).fadeOut(PANEL_FADE_MS),
      later: (...args) => canvas.later(...args),
    });
    this.#bar = new Bar(canvas, tracks, {
      onToggle: () => this.#subtitles.draw(),
      press: (control) => pressControl(this.#target, features, control),
      seek: (seconds) => this.#target.attempt(player.seek(seconds)),
    });
    this.forms = new FormStack(canvas, () => {
      this.#bar.hide(0);
      this.#panels.hide("splash");
      display.setCursorVisible(true);
    });
    this.#target = keyTargetOf(player, features, {
      chapters: () => this.#bar.chapters,
      toggleInfo: () => this.#panels.toggleInfo(),
      screenshot: () => display.snapshotPicture?.(),
    });
    this.#announce = announcer(player, features, this.#target, () => this.forms.top !== undefined);
    this.#listening.use(display.onInput((input) => this.handle(input)));
    this.#listening.use(player.onEvent((event) => this.#hear(event)));
    watchPosition(player, (seconds) => this.#drawMarks(seconds));
    if (splashes && !player.error) this.#panels.splash();
    backlog.events.forEach((event) => this.#hear(event));
    this.#drawAll();
    this.#hideCursorSoon();
    backlog.inputs.forEach((input) => this.handle(input));
  }

  /** Acts on what the viewer did. */
  handle(input: DisplayInput): void {
    const { player, display } = this;
    if (player.signal.aborted) return;
    if (input.type === "close") return player.quit();
    if (input.type === "resize") return this.#drawAll();
    if (input.type === "key" && input.key === "Enter" && input.alt) {
      return input.repeat ? undefined : player.setFullscreen(!display.fullscreen);
    }
    const dialog = this.forms.top;
    if (dialog) {
      this.#bareClicks = 0;
      if (input.type !== "key") return dialog.handle(input);
      return dialog.composing ? undefined : this.#keyOnForm(input, dialog);
    }
    if (input.type === "key") this.#key(input);
    else if (input.type === "wheel" && input.deltaY) turnVolume(this.#target, input.deltaY < 0 ? 1 : -1);
    else if (input.type === "pointerleave") this.#bar.leave();
    else if ("picture" in input) this.#point(input);
  }

  /** Resolves when all that should show does. */
  async settled(): Promise<void> {
    await Promise.all([this.#following, this.#bar.settled, this.#subtitles.settled]);
    await this.#canvas.settled();
  }

  dispose(): void {
    this.#listening.dispose();
    this.display.setCursorVisible(true);
  }

  get #picture(): Rect {
    return this.display.pictureRect ?? { x: 0, y: 0, ...this.display.size };
  }

  #hear(event: PlayerEvent): void {
    const { player } = this;
    if (player.signal.aborted) return;
    this.#panels.hear(event);
    if (event.type === "cuechange" || event.type === "subtitlestyle") return this.#subtitles.draw();
    if (event.type === "loadedmetadata") this.#following = this.#follow();
    this.#announce(event);
    this.#bar.draw();
  }

  /** Takes up the title that is open. */
  async #follow(): Promise<void> {
    const { player, player: { playback } } = this;
    this.#bar.follow();
    const shown = await nowPlaying(player, () => tagsOf(player), this.features.files);
    if (playback !== player.playback || (!shown && !this.#nowPlaying)) return;
    this.#nowPlaying = shown;
    this.#drawCover();
  }

  #drawCover(): void {
    const canvas = this.#canvas;
    canvas.surface("cover").set(this.#nowPlaying ? drawCover(this.#nowPlaying, canvas.stage, canvas.pictures) : []);
  }

  #drawAll(): void {
    this.#drawCover();
    this.#bar.draw();
    this.#subtitles.draw();
    this.#drawMarks(this.player.currentTime);
    this.#panels.draw();
    this.forms.draw();
  }

  /** Subtitles stay above this, with room for a hint above the bar. */
  get #floor(): number {
    const { stage } = this.#canvas;
    return (this.#bar.layout?.panel.y ?? Infinity) - (stage.cell ? 0 : 32 * stage.unit);
  }

  /** Gives the position at which the hot-spots next look different. */
  #drawMarks(seconds: number): number {
    const { regions = [], placed = [] } = this.features.hotspots() ?? {};
    const on = this.#hotspots;
    if (!placed.some(({ hotspot }) => hotspot === on.focus)) on.focus = undefined;
    this.#canvas.surface("hotspots").set(drawMarks(placed, this.#picture, this.#canvas.stage, on));
    return nextChangeAfter(seconds, regions, placed);
  }

  #hideCursorSoon(): void {
    const busy = (): unknown => this.forms.top ?? this.#bar.layout;
    this.#canvas.later(
      "cursor",
      CURSOR_MS,
      () => busy() ? this.#hideCursorSoon() : this.display.setCursorVisible(false),
    );
  }

  #point(input: PointerInput): void {
    const { player, display } = this;
    const hotspots = this.features.hotspots();
    display.setCursorVisible(true);
    this.#hideCursorSoon();
    const onBar = this.#bar.point(input);
    const hover = onBar || !input.picture ? undefined : hitAt(hotspots?.placed ?? [], input.picture);
    Object.assign(this.#hotspots, { hover, focus: undefined });
    this.#drawMarks(player.currentTime);
    if (input.button !== "left") return;
    if (input.type === "pointerdown") this.#bareClicks = onBar || hover ? 0 : this.#bareClicks + 1;
    if (input.type === "pointerdown" && hover) hotspots!.click(hover.id);
    else if (input.type === "pointerdown" && !onBar) clickPicture(this.#target);
    if (input.type === "dblclick" && this.#bareClicks >= 2) player.setFullscreen(!display.fullscreen);
  }

  #keyOnForm(input: KeyInput, dialog: Dialog): void {
    const [key, { id = "" }, { player }] = [shortcutOf(input), dialog.form.screen, this];
    // A key that is still down from before must not press a button of the screen that it led to.
    if (input.repeat && /^(Escape|Enter| |\?)$/.test(key)) return;
    const quits = LAST_SCREENS.includes(id) && (player.state === "stopped" || player.state === "ended");
    if (key === "Escape" && quits && escapesFullscreen(player)) return;
    return key === "?" && id === "keys" ? dialog.close() : dialog.handle(input);
  }

  #key(input: KeyInput): void {
    const [key, { ctrl, alt, meta }] = [shortcutOf(input), input];
    const control = this.#bar.focus;
    const direction = key === "ArrowLeft" ? -1 : key === "ArrowRight" ? 1 : undefined;
    // AltGr, which types the brackets on many keyboards, comes as Ctrl with Alt or as Alt.
    if ((ctrl || alt || meta) && !/^[[\]?]$/.test(key)) {
      return ctrl && /^[cqw]$/.test(key) ? this.player.quit() : undefined;
    }
    if (key === "Tab") return this.#tab(input.shift ? -1 : 1);
    if (key === "Enter" && this.#hotspots.focus) {
      return void this.features.hotspots()?.click(this.#hotspots.focus.id);
    }
    if (key === "Enter" && control) pressControl(this.#target, this.features, control);
    else if (direction && control === "seek") seekBy(this.#target, direction);
    else if (direction && control === "volume") turnVolume(this.#target, direction);
    else pressKey(this.#target, input);
    if ((control || BAR_KEYS.test(key)) && !this.forms.top) this.#bar.show();
  }

  /** Moves the focus through the hot-spots that are there now, and then through the bar. */
  #tab(direction: 1 | -1): void {
    const stops = [...this.features.hotspots()?.placed.map(({ hotspot }) => hotspot) ?? [], ...this.#bar.controls];
    const at = stops.indexOf((this.#hotspots.focus ?? this.#bar.focus)!);
    const next = stops.at(at < 0 && direction < 0 ? -1 : (at + direction) % stops.length)!;
    this.#hotspots.focus = typeof next === "string" ? undefined : next;
    this.#bar.focus = typeof next === "string" ? next : undefined;
    if (typeof next === "string") this.#bar.show();
    else this.#bar.hide();
    this.#drawMarks(this.player.currentTime);
  }
}
