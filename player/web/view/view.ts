/// <reference lib="dom" />
import { type Chapter, readChapters } from "../../../engine/demux/containers/chapters.ts";
import type { Source } from "../../../engine/source/source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { formMarkup } from "../../../protocol/form-markup.ts";
import { type Content, tag } from "../../../protocol/markup.ts";
import type { Hotspot } from "../../../protocol/sections/hotspots.ts";
import type { PlayerApi } from "../../core/api.ts";
import { attachedPicture } from "../../core/dialogs/brand.ts";
import { infoForm } from "../../core/dialogs/notices.ts";
import type { PlayerEvent } from "../../core/events.ts";
import { nextChangeAfter } from "../../core/hotspots/regions.ts";
import type { OpenTitle } from "../../core/playlist-loader.ts";
import type { ViewFeatures } from "../../core/ports/view.ts";
import { watchPosition } from "../../core/position-watch.ts";
import { barState } from "../../core/view/bar-state.ts";
import { announcer, keyTargetOf } from "../../core/view/commands.ts";
import { artOf } from "../../core/view/form-rules.ts";
import { type NowPlaying, nowPlaying } from "../../core/view/now-playing.ts";
import { type Panel, type PanelName, Panels } from "../../core/view/panels.ts";
import { nextEvent } from "../media/buffers.ts";
import { pictureFile, Previews, tagsOf } from "../media/side-reading.ts";
import { picture, withArt } from "./art.ts";
import { barMarkup } from "./bar.ts";
import { captionsMarkup } from "./captions.ts";
import { addReelFonts } from "./fonts.ts";
import { canFullscreen } from "./fullscreen.ts";
import { type InputView, listen } from "./input.ts";
import { marksMarkup } from "./marks.ts";
import { mediaSession } from "./media-session.ts";
import { icon, render } from "./render.ts";
import type { Stage } from "./stage.ts";

const AWAKE_MS = 3000;
/** A frame that is decoded reaches the screen within this time. */
const SHOWING_MS = 200;
const PANEL_ORDER: readonly PanelName[] = ["info", "quality", "interrupted", "message"];
const WAITS = new Set(["waiting", "seeking", "loadedmetadata"]);
const ARRIVALS = new Set(["playing", "timeupdate", "seeked", "pause", "locked", "error", "interrupted", "ended"]);

/** Resolves when a video has a frame on the screen. Sound alone has none, and nor has a tab in the background. */
async function frameShown(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
  if (video.readyState > 1) return;
  const shown = new Promise((resolve) => video.requestVideoFrameCallback?.(() => setTimeout(resolve)));
  await nextEvent(video, signal, "loadeddata");
  await Promise.race([shown, new Promise((resolve) => setTimeout(resolve, SHOWING_MS))]);
}

/** What the viewer sees of one player: the start screen, and then all that lies over the picture. */
export class View implements InputView {
  readonly #panels: Panels;
  readonly #shown = new Map<PanelName, Panel>();
  readonly #timers = new Map<string, ReturnType<typeof setTimeout>>();
  readonly #slots: (Hotspot | undefined)[] = [];
  readonly #listeners: ((event: PlayerEvent) => void)[];
  #chapters: readonly Chapter[] = [];
  #pointer: Parameters<InputView["point"]>[0] = {};
  #isRoused = false;
  #nowPlaying: NowPlaying | undefined;
  #previews: Previews | undefined;

  constructor(
    private readonly player: PlayerApi,
    private readonly stage: Stage,
    private readonly features: ViewFeatures,
  ) {
    const { video } = stage;
    this.#panels = new Panels(player, {
      brand: () => features.dialogs.brand,
      hasPicture: () => true,
      infoForm: () =>
        infoForm(player, {
          name: "web",
          description: "MediaSource",
          size: { width: video.clientWidth, height: video.clientHeight },
        }),
      draw: (name, panel) => this.#shown.set(name, panel) && this.#drawPanels(),
      remove: (name) => this.#shown.delete(name) && this.#drawPanels(),
      later: (...args) => this.#later(...args),
    });
    const target = keyTargetOf(player, features, {
      chapters: () => this.#chapters,
      toggleInfo: () => this.#panels.toggleInfo(),
      async screenshot(): Promise<Uint8Array | undefined> {
        const { videoWidth: width, videoHeight: height } = video;
        if (width === 0 || player.playback?.videoStream === null) return undefined;
        return new Uint8Array(await (await pictureFile(video, { width, height }, "image/png")).arrayBuffer());
      },
    });
    const hasForm = (): boolean => stage.dialog !== undefined;
    this.#listeners = [
      (event) => this.#panels.hear(event),
      announcer(player, features, target, hasForm),
      mediaSession(player, target, hasForm, () => this.#posterUrl),
    ];
    listen(player, stage, features, target, this);
    watchPosition(player, (seconds) => this.#drawPicture(seconds));
    for (const type of ["enterpictureinpicture", "leavepictureinpicture"]) {
      video.addEventListener(type, () => this.#drawBar(), { signal: player.signal });
    }
    addReelFonts(player, stage.root);
    stage.onChange = () => this.draw();
    this.draw();
  }

  hear(event: PlayerEvent): void {
    const { type } = event;
    for (const listener of this.#listeners) listener(event);
    if (this.player.signal.aborted) return;
    if (WAITS.has(type) || ARRIVALS.has(type)) this.stage.root.classList.toggle("waiting", WAITS.has(type));
    if (type === "unlocked") this.stage.pictures.retry();
    if (type === "unlocked" || type === "loadedmetadata") this.#dropPreviews();
    if (type === "timeupdate") return this.#drawBar();
    if (type === "cuechange") return void this.#drawPicture(this.player.currentTime);
    this.draw();
  }

  /** Takes up a title. Its chapters are read once its first frame has had the machine to itself. */
  follow({ entry, playback }: OpenTitle): void {
    const { player } = this;
    this.#chapters = [];
    this.#nowPlaying = undefined;
    nowPlaying(player, () => tagsOf(entry, player.signal)).then((shown) => {
      if (!shown || playback !== player.playback) return;
      this.#nowPlaying = shown;
      this.draw();
    });
    frameShown(this.stage.video, player.signal).then(async () => {
      if (playback !== player.playback) return;
      const chapters = await readChapters(entry.input as Source, realWork(), playback.duration);
      if (playback === this.player.playback) this.#chapters = chapters;
      this.#drawBar();
    }, () => {});
  }

  isAwake(): boolean {
    const { paused, playback, state } = this.player;
    return this.#isRoused || paused || state === "stopped" || playback?.videoStream === null ||
      this.#pointer.hoverSeconds !== undefined;
  }

  wake = (): void => {
    const wasAwake = this.isAwake();
    this.#isRoused = true;
    if (!wasAwake) this.#drawBar();
    this.#later("bar", AWAKE_MS, () => {
      if (this.stage.bar.querySelector(":hover") && matchMedia("(hover: hover)").matches) return this.wake();
      if (this.stage.bar.querySelector(":focus-visible")) return this.wake();
      this.#isRoused = false;
      this.#drawBar();
    });
  };

  point(at: Parameters<InputView["point"]>[0]): void {
    this.#pointer = at;
    this.#drawBar();
  }

  draw(): void {
    const { player, stage } = this;
    if (player.signal.aborted) return;
    stage.setLook(this.features.dialogs.brand.theme, player.words);
    this.#drawStart();
    this.#drawBar(true);
    this.#drawPicture(player.currentTime);
    this.#drawPanels();
  }

  dispose(): void {
    const { stage } = this;
    this.#timers.forEach((timer) => clearTimeout(timer));
    this.#dropPreviews();
    stage.onChange = undefined;
    for (const layer of [stage.picture, stage.start, stage.bar, stage.panels]) render(layer, []);
  }

  get #posterUrl(): string | undefined {
    const { entry, playlist } = this.player;
    const { reel, title } = entry ?? playlist.entries[playlist.order[0] - 1] ?? {};
    return this.stage.pictures.urlOf(attachedPicture(reel, title?.poster));
  }

  #dropPreviews(): void {
    this.#previews?.dispose();
    this.#previews = undefined;
  }

  #previewAt(seconds: number | undefined, freeSeconds = Infinity): string | undefined {
    const { entry, playback } = this.player;
    if (seconds === undefined || seconds >= freeSeconds || typeof playback?.videoStream !== "number") return undefined;
    return (this.#previews ??= new Previews(entry!, () => this.#drawBar())).at(seconds);
  }

  #later(name: string, milliseconds: number, step?: () => void): void {
    clearTimeout(this.#timers.get(name));
    if (step && !this.player.signal.aborted) {
      this.#timers.set(name, setTimeout(step, Math.min(milliseconds, 2 ** 31 - 1)));
    }
  }

  /** A browser plays sound only after a press, so this screen is the page's splash. */
  #drawStart(): void {
    const { player: { words, entry, playlist, options }, stage: { start, pictures } } = this;
    if (start.hidden) return render(start, []);
    const { logo } = this.features.dialogs.brand;
    const { reel } = entry ?? playlist.entries[0];
    const src = this.#posterUrl;
    const splashes = options.splash ?? true;
    render(start, [
      src && tag("img", { class: "backdrop", src, alt: "" }),
      tag(
        "div",
        { class: "welcome" },
        splashes && picture(pictures, logo, "logo"),
        splashes && tag("h1", { dir: "auto" }, words.own(reel!.name)),
        splashes && words.splash && tag("p", { dir: "auto" }, words.splash),
        tag("button", { class: "primary" }, icon("play"), words.play),
      ),
    ]);
  }

  /** A bar that is out of sight is not kept up to date: most of the time, playing then draws nothing. */
  #drawBar(evenAsleep = false): void {
    const { player, stage: { bar, root, start, video, dialog } } = this;
    if (player.signal.aborted) return;
    const isAwake = this.isAwake();
    bar.hidden = !start.hidden || dialog !== undefined;
    root.classList.toggle("awake", isAwake && !bar.hidden);
    if (!start.hidden || !(isAwake || evenAsleep)) return;
    const { draggedSeconds, hoverSeconds } = this.#pointer;
    const state = barState(player, this.features.tracks, {
      chapters: this.#chapters,
      canFullscreen: canFullscreen(this.stage),
      draggedSeconds,
    });
    const canFloat = document.pictureInPictureEnabled && player.playback?.videoStream !== null;
    const floating = canFloat ? (video.getRootNode() as ShadowRoot).pictureInPictureElement === video : undefined;
    bar.setAttribute("aria-label", player.words.controls);
    const preview = this.#previewAt(hoverSeconds, state.freeSeconds);
    render(bar, barMarkup({ ...state, floating, hoverSeconds, preview }));
  }

  /** Gives the position at which the hot-spots next look different. */
  #drawPicture(seconds: number): number {
    const { player, stage, features: { tracks } } = this;
    const { regions = [], placed = [] } = this.features.hotspots() ?? {};
    const now = this.#nowPlaying;
    const hadFocus = stage.picture.matches(":focus-within");
    render(
      stage.picture,
      !stage.start.hidden ? [] : [
        now &&
        tag(
          "div",
          { class: "now" },
          picture(stage.pictures, now.cover, "cover") ?? icon("note"),
          ...[now.title, ...now.details].map((line) => tag("p", { dir: "auto" }, line)),
        ),
        captionsMarkup(tracks.showing, tracks.source?.language, tracks.size),
        marksMarkup(placed, player.words, this.#slots),
      ],
    );
    if (hadFocus && !stage.picture.matches(":focus-within")) stage.root.focus({ preventScroll: true });
    return nextChangeAfter(seconds, regions, placed);
  }

  #drawPanels(): void {
    const { player: { words }, stage: { panels, pictures } } = this;
    render(
      panels,
      PANEL_ORDER.map((name): Content => {
        const panel = this.#shown.get(name);
        if (!panel) return undefined;
        const { form, placement, logo, trouble } = panel;
        const blocks = formMarkup(form.screen.fields, {
          problems: {},
          primary: undefined,
          decorate: (field, plain) => withArt(plain, field, artOf(form, field), pictures, words),
        });
        const attributes = {
          class: `panel ${placement}`,
          role: trouble && "alert",
          "aria-live": name === "info" && "off",
        };
        return tag("div", attributes, picture(pictures, logo, "logo"), ...blocks);
      }),
    );
  }
}
