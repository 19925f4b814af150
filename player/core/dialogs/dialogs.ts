import type { BioscopeError } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import type { SCREEN_NAMES } from "../../../protocol/sections/hotspots.ts";
import { valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { ExternalLinks, type LinkHost, type LinkTarget } from "../external-links.ts";
import type { Plugin } from "../plugin.ts";
import type { Host } from "../ports/host.ts";
import { type Brand, brandOf } from "./brand.ts";
import type { Form } from "./form.ts";
import { ResumePoints, type ResumeTarget } from "../resume-points.ts";
import { endForm, type MenuTarget, resumeForm, titlesForm, trackOfTile, tracksForm } from "./menus.ts";
import { errorForm, keysForm } from "./notices.ts";
import { unlockForm, type UnlockFormTarget } from "./unlock.ts";
import type { Tracks } from "../subtitles/tracks.ts";

/** What the dialogs need of a player. */
export type DialogTarget =
  & MenuTarget
  & UnlockFormTarget
  & ResumeTarget
  & LinkTarget
  & Pick<PlayerApi, "words" | "signal" | "seek" | "goTo">;

/** What they need beside it. */
export interface DialogContext {
  readonly host: LinkHost & Pick<Host, "files" | "seemsOnline">;
  readonly tracks: Tracks;
  /** The plug-in that keeps the viewer's data for the title that is open. */
  dataPlugin(): Plugin | undefined;
  /** The view's. */
  show(form: Form, signal: AbortSignal): Promise<string | undefined>;
}

/** The screens that wait for the viewer, and what follows from their buttons. */
export class Dialogs {
  readonly #places: ResumePoints;
  readonly #links: ExternalLinks;
  readonly #brands = new Map<Reel | undefined, Brand>();

  constructor(private readonly player: DialogTarget, private readonly context: DialogContext) {
    this.#places = new ResumePoints(player, context.host.files);
    this.#links = new ExternalLinks(player, context.host);
  }

  /** That of the title that is open. */
  get brand(): Brand {
    const { player } = this;
    const { reel } = player.entry ?? player.playlist.entries[0] ?? {};
    if (!this.#brands.has(reel)) {
      // The warning is shown, which asks for the brand again.
      this.#brands.set(reel, brandOf(reel, player.words, (message) => queueMicrotask(() => player.warn(message))));
    }
    return this.#brands.get(reel)!;
  }

  /** Shows the screen of the viewer's data; undefined where the title that is open keeps none. */
  get showData(): (() => Promise<void>) | undefined {
    const plugin = this.context.dataPlugin();
    return plugin && (() => plugin.choices!());
  }

  /** Shows a form until a button, Escape or the signal ends it. */
  async show(form: Form, signal?: AbortSignal): Promise<string | undefined> {
    const { player } = this;
    const over = AbortSignal.any([player.signal, ...signal ? [signal] : []]);
    if (over.aborted) return undefined;
    const id = form.screen.id ?? "form";
    const done = this.context.show(form, over);
    player.emit("screen", { id });
    const button = await done;
    player.emit("screenclose", { id, button: button ?? null });
    return button;
  }

  /** Opens one of the player's own screens, with playback paused meanwhile. */
  async open(name: typeof SCREEN_NAMES[number]): Promise<void> {
    const { player, brand } = this;
    if (name === "titles") return await this.#showTitles();
    if (!player.entry) return;
    const forms = {
      keys: () => keysForm(brand, this.showData !== undefined),
      tracks: () => tracksForm(player, brand, this.context.tracks),
      unlock: () => unlockForm(player, brand, this.#links),
    };
    await player.ask(forms[name]());
  }

  /** Offers to go on from where the viewer stopped last time, unless the start was given. */
  async offerResume(): Promise<void> {
    const { player, brand } = this;
    const { playback, resume = true } = player.options;
    const place = resume && playback?.startSeconds === undefined ? this.#places.latest() : undefined;
    if (!place) return;
    const form = resumeForm(brand, player.playlist.entry(place.track).name, place.seconds);
    if (await player.ask(form) !== "resume") return;
    await (place.track === player.track ? player.seek(place.seconds) : player.goTo(place.track, place.seconds));
  }

  /** Resolves when the viewer has chosen something to play, or to close. */
  async showEnd(signal: AbortSignal): Promise<void> {
    const { player, brand } = this;
    const button = await this.show(
      endForm(player, brand, this.context.host.seemsOnline(), this.#links, this.showData),
      signal,
    );
    const track = button === "replay" ? player.playlist.order[0] ?? player.track : trackOfTile(button);
    if (track) player.goTo(track);
  }

  /** Resolves when playback goes on, or the viewer has chosen to close. */
  async showUnlock(error: BioscopeError, signal: AbortSignal): Promise<void> {
    const { player, brand } = this;
    const form = unlockForm(player, brand, this.#links, error);
    let button: string | undefined;
    while ((button = await this.show(form, signal)) === "titles") await this.#showTitles(signal);
    if (button === "again") player.goTo(player.track);
  }

  async showError(error: BioscopeError, signal: AbortSignal): Promise<void> {
    await this.show(errorForm(this.brand, error), signal);
  }

  async #showTitles(signal?: AbortSignal): Promise<void> {
    const { player, brand } = this;
    const form = titlesForm(player, brand, this.#places, this.showData !== undefined);
    const submit: Form["submit"] = (button) => {
      // Before the form closes, so that the title being left does not play on for a moment.
      const track = trackOfTile(button);
      if (track && (track !== player.track || player.playback?.seekable !== false)) player.goTo(track);
      return undefined;
    };
    const button = await player.ask({ ...form, submit }, signal);
    this.#places.wanted = valuesOf(form.screen).remember === "yes";
    if (button === "data") await this.showData?.();
    if (button === "code" && !signal) await this.open("unlock");
  }
}
