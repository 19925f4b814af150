import type { BioscopeError } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { clockTime } from "../../../engine/util/clock-time.ts";
import type { SCREEN_NAMES } from "../../../protocol/sections/hotspots.ts";
import { valuesOf } from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { ExternalLinks, type LinkHost, type LinkTarget } from "../external-links.ts";
import type { Plugin } from "../plugin.ts";
import type { Host } from "../ports/host.ts";
import { type Brand, brandOf } from "./brand.ts";
import type { Form } from "./form.ts";
import { isRemembering, setRemembering } from "../remembering.ts";
import { ResumePoints, type ResumeTarget } from "../resume-points.ts";
import { qualityForm } from "./quality.ts";
import { endForm, type MenuTarget, resumeForm, titlesForm, trackOfTile, tracksForm } from "./menus.ts";
import { keysForm } from "./key-list.ts";
import { errorForm } from "./notices.ts";
import { unlockForm, type UnlockFormTarget } from "./unlock.ts";
import type { Tracks } from "../subtitles/tracks.ts";

/** In characters, which may take four of a name's 255 bytes each. */
const LONGEST_FILE_NAME = 50;

/** What the dialogs need of a player. */
export type DialogTarget =
  & MenuTarget
  & UnlockFormTarget
  & ResumeTarget
  & LinkTarget
  & Pick<PlayerApi, "words" | "entry" | "signal" | "seek" | "goTo">;

/** What they need beside it. */
export interface DialogContext {
  readonly host: LinkHost & Pick<Host, "files" | "seemsOnline" | "saveFile">;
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
  #resuming: Promise<void> | undefined;

  constructor(private readonly player: DialogTarget, private readonly context: DialogContext) {
    this.#places = new ResumePoints(player, context.host.files, () => context.tracks.languages);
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
  async open(name: typeof SCREEN_NAMES[number] | "quality"): Promise<void> {
    const { player, brand } = this;
    if (name === "titles") return await this.#showTitles();
    if (!player.entry) return;
    const forms = {
      keys: () => keysForm(player.words, player.options.keymap, this.showData !== undefined),
      tracks: () => tracksForm(player, brand, this.context.tracks),
      quality: () => qualityForm(player),
      unlock: () => unlockForm(player, brand, this.#links),
    };
    await player.ask(forms[name]());
  }

  /** Offers, once, to go on from where the viewer stopped last time, unless the start was given. */
  offerResume(): Promise<void> {
    return this.#resuming ??= this.#offerResume();
  }

  /** Saves a picture under the name of the title and the position, and says where. */
  async saveScreenshot(png: Promise<Uint8Array | undefined> | undefined): Promise<void> {
    const { player, player: { words, entry, currentTime } } = this;
    const bytes = await png;
    if (!bytes || !entry) return player.say(words.noPicture);
    const name = (entry.reel ? words.own(entry.name) : entry.name.replace(/\.\w{2,4}$/, ""))
      .replace(/[^\p{L}\p{M}\p{N}]+/gu, " ").trim();
    const stem = `${[...name].slice(0, LONGEST_FILE_NAME).join("")} ${clockTime(currentTime).replaceAll(":", "-")}`
      .trim();
    player.say(words.savedAs({ file: await this.context.host.saveFile(stem, "png", bytes) }));
  }

  /** Resolves when the viewer has chosen something to play, or to close. */
  async showEnd(signal: AbortSignal): Promise<void> {
    const { player, brand } = this;
    const button = await this.show(
      endForm(player, brand, this.context.host.seemsOnline(), this.#links, this.#places, this.showData),
      signal,
    );
    const track = button === "replay" ? player.playlist.order[0] ?? player.track : trackOfTile(button);
    if (track) player.goTo(track, button === "replay" ? 0 : this.#placeIn(track));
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

  async #offerResume(): Promise<void> {
    const { player, brand } = this;
    const place = this.#places.offer;
    if (!place) return;
    const button = await player.ask(resumeForm(brand, player.playlist.entry(place.track).name, place.seconds));
    // A viewer who closes the player on this screen has the place next time too.
    if (player.signal.aborted) return;
    this.#places.offer = undefined;
    if (button !== "resume") return;
    await (place.track === player.track ? player.seek(place.seconds) : player.goTo(place.track, place.seconds));
  }

  /** Where a title that is chosen from a menu starts. The one that is open starts over. */
  #placeIn(track: number): number {
    return isRemembering(this.player) && track !== this.player.track ? this.#places.progressOf(track)?.seconds ?? 0 : 0;
  }

  async #showTitles(signal?: AbortSignal): Promise<void> {
    const { player, brand } = this;
    const form = titlesForm(player, brand, this.#places, this.showData !== undefined);
    const submit: Form["submit"] = (button) => {
      // Before the form closes, so that the title being left does not play on for a moment.
      const track = trackOfTile(button);
      if (track && (track !== player.track || player.playback?.seekable !== false)) {
        player.goTo(track, this.#placeIn(track));
      }
      return undefined;
    };
    const wasRemembering = isRemembering(player);
    const button = await player.ask({ ...form, submit }, signal);
    const remembers = valuesOf(form.screen).remember === "yes";
    if (remembers !== wasRemembering) {
      setRemembering(player, remembers);
      this.#places.save();
    }
    if (button === "data") await this.showData?.();
    if (button === "code" && !signal) await this.open("unlock");
  }
}
