import type { BioscopeError } from "../../../engine/errors.ts";
import type { SCREEN_NAMES } from "../../../protocol/sections/hotspots.ts";
import { Dialog } from "../../desktop/forms/dialog.ts";
import { valuesOf } from "../../../screens/form-fields.ts";
import type { Form } from "./form.ts";
import { Places } from "../resume-points.ts";
import { endForm, resumeForm, titlesForm, trackOfTile, tracksForm } from "./menus.ts";
import { errorForm, keysForm } from "./notices.ts";
import { unlockForm } from "./unlock.ts";
import type { Tracks } from "../subtitles/tracks.ts";
import type { Canvas } from "../../desktop/view/canvas.ts";

const SHADE_OPACITY = 0.62;

/** The screens that wait for the viewer, of which the latest shows, and what follows from their buttons. */
export class Dialogs {
  readonly #open: Dialog[] = [];
  readonly #places: Places;

  /** `onOpen` is called before a screen is first drawn. */
  constructor(private readonly canvas: Canvas, private readonly tracks: Tracks, private readonly onOpen: () => void) {
    this.#places = new Places(canvas.player);
  }

  /** The one that takes the input. */
  get top(): Dialog | undefined {
    return this.#open.at(-1);
  }

  draw(): void {
    const { canvas, top } = this;
    if (!top) return canvas.surface("dialog").set([]);
    const { stage, pictures, brand } = canvas;
    const shade = { x: 0, y: 0, ...stage.size, fill: "#000000", opacity: SHADE_OPACITY };
    canvas.surface("dialog").set([
      shade,
      ...top.draw(stage, pictures, top.form.screen.id === "keys" ? undefined : brand.logo),
    ]);
  }

  /** Shows a form until a button, Escape or the signal ends it. */
  async show(form: Form, signal?: AbortSignal): Promise<string | undefined> {
    const { player } = this.canvas;
    const over = AbortSignal.any([player.signal, ...signal ? [signal] : []]);
    if (over.aborted) return undefined;
    const id = form.screen.id ?? "form";
    const dialog = new Dialog(form, () => this.draw());
    const close = (): void => dialog.close();
    over.addEventListener("abort", close);
    this.#open.push(dialog);
    this.onOpen();
    this.draw();
    player.emit("screen", { id });
    const button = await dialog.done;
    over.removeEventListener("abort", close);
    this.#open.splice(this.#open.indexOf(dialog), 1);
    this.draw();
    player.emit("screenclose", { id, button: button ?? null });
    return button;
  }

  /** Opens one of the player's own screens, with playback paused meanwhile. */
  async open(name: typeof SCREEN_NAMES[number]): Promise<void> {
    const { player, brand } = this.canvas;
    if (name === "titles") return await this.#showTitles();
    if (!player.entry) return;
    const forms = {
      keys: () => keysForm(player, brand),
      tracks: () => tracksForm(player, brand, this.tracks),
      unlock: () => unlockForm(player, brand),
    };
    await player.ask(forms[name]());
  }

  /** Offers to go on from where the viewer stopped last time, unless the start was given. */
  async offerResume(): Promise<void> {
    const { player, brand } = this.canvas;
    const { playback, resume = true } = player.options;
    const place = resume && playback?.startSeconds === undefined ? this.#places.latest() : undefined;
    if (!place) return;
    const form = resumeForm(brand, player.playlist.entry(place.track).name, place.seconds);
    if (await player.ask(form) !== "resume") return;
    await (place.track === player.track ? player.seek(place.seconds) : player.goTo(place.track, place.seconds));
  }

  /** Resolves when the viewer has chosen something to play, or to close. */
  async showEnd(signal: AbortSignal): Promise<void> {
    const { player, brand } = this.canvas;
    const button = await this.show(endForm(player, brand), signal);
    const track = button === "replay" ? player.playlist.order[0] ?? player.track : trackOfTile(button);
    if (track) player.goTo(track);
  }

  /** Resolves when playback goes on, or the viewer has chosen to close. */
  async showUnlock(error: BioscopeError, signal: AbortSignal): Promise<void> {
    const { player, brand } = this.canvas;
    const form = unlockForm(player, brand, error);
    let button: string | undefined;
    while ((button = await this.show(form, signal)) === "titles") await this.#showTitles(signal);
    if (button === "again") player.goTo(player.track);
  }

  async showError(error: BioscopeError, signal: AbortSignal): Promise<void> {
    await this.show(errorForm(this.canvas.brand, error), signal);
  }

  async #showTitles(signal?: AbortSignal): Promise<void> {
    const { player, brand } = this.canvas;
    const form = titlesForm(player, brand, this.#places);
    const submit: Form["submit"] = (button) => {
      // Before the form closes, so that the title being left does not play on for a moment.
      const track = trackOfTile(button);
      if (track && (track !== player.track || player.playback?.seekable !== false)) player.goTo(track);
      return undefined;
    };
    const button = await player.ask({ ...form, submit }, signal);
    this.#places.wanted = valuesOf(form.screen).remember === "yes";
    if (button === "data") await player.dataPart?.choices?.();
    if (button === "code" && !signal) await this.open("unlock");
  }
}
