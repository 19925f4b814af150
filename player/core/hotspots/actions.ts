import { messageOf } from "../../../engine/errors.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import type { FormField, Hotspot, HotspotAction, SCREEN_NAMES } from "../../../protocol/sections/hotspots.ts";
import type { Size } from "../../../renderers/display.ts";
import type { FieldDefinition } from "../../../screens/record/define.ts";
import {
  button,
  checkbox,
  formScreen,
  heading,
  input,
  paragraph,
  radio,
  valuesOf,
} from "../../../screens/form-fields.ts";
import type { PlayerApi } from "../api.ts";
import { confirm } from "../dialogs/confirm.ts";
import type { Problems } from "../dialogs/form.ts";
import { ExternalLinks, type LinkHost, type LinkTarget } from "../external-links.ts";
import { fileName } from "../file-name.ts";
import type { PlaybackPort } from "../ports/playback.ts";

/** What hot-spots' actions need of a player. */
export type ActionTarget =
  & LinkTarget
  & Pick<
    PlayerApi,
    | "playlist"
    | "entry"
    | "clock"
    | "signal"
    | "attended"
    | "volume"
    | "muted"
    | "playbackRate"
    | "play"
    | "pause"
    | "seek"
    | "goTo"
    | "setFullscreen"
  >;

/** What they need beside it. */
export interface ActionEffects extends Pick<PlaybackPort, "playSound"> {
  readonly host: LinkHost;
  setSize(size: Size): void;
  openScreen(name: typeof SCREEN_NAMES[number]): Promise<void> | undefined;
}

function question({ name, label: given, type, required, choices = [] }: FormField, { own }: Words): FieldDefinition[] {
  const label = own(given);
  if (type === "checkbox") return [checkbox(name, label)];
  if (type === "choice") return [paragraph(label, { name }), ...choices.map((one) => radio(name, one, own(one)))];
  return [input(name, label, { numeric: type === "number", mandatoryEntry: required })];
}

async function showForm(player: ActionTarget, id: string, action: HotspotAction & { do: "form" }): Promise<void> {
  const [{ fields, text }, { words }] = [action, player];
  // The space keeps the buttons' names apart from the publisher's.
  const screen = formScreen("form", [
    heading(words.own(action.heading)),
    text && paragraph(words.own(text)),
    ...fields.flatMap((field) => question(field, words)),
    button(" ok", words.ok),
    fields.length > 0 && button(" skip", words.skip),
  ]);
  const submit = (button: string): Problems | undefined => {
    const values = valuesOf(screen);
    const unanswered = fields.filter(({ name, type, required }) =>
      required && (type === "checkbox" ? values[name] === "no" : !Object.hasOwn(values, name))
    );
    if (button !== " ok" || unanswered.length === 0) return undefined;
    return Object.fromEntries(unanswered.map(({ name }) => [name, words.needsAnswer]));
  };
  if (await player.ask({ screen, submit }) === " ok") player.emit("answer", { form: id, values: valuesOf(screen) });
}

/** Carries out hot-spots' actions. */
export class ActionRunner {
  readonly #links: ExternalLinks;
  #sound: AbortController | undefined;

  constructor(private readonly player: ActionTarget, private readonly effects: ActionEffects) {
    this.#links = new ExternalLinks(player, effects.host);
  }

  /** Does one action. It gives a promise only where the next action has to wait for it. */
  perform(action: HotspotAction, hotspot: Hotspot, clicked: boolean): Promise<unknown> | void {
    const { player, effects } = this;
    const reel = player.entry!.reel!;
    switch (action.do) {
      case "play":
        return void player.play();
      case "pause":
        // With nobody there, nothing would end the pause.
        return player.attended ? player.pause() : undefined;
      case "seek":
        player.seek(action.to);
        return clicked ? void player.play() : undefined;
      case "title":
        return player.goTo(player.playlist.trackOf(reel, action.to), action.from);
      case "rate":
        return void (player.playbackRate = action.to);
      case "fullscreen":
      case "window":
        return player.setFullscreen(action.do === "fullscreen");
      case "resize":
        player.setFullscreen(false);
        return effects.setSize(action.to);
      case "sound":
        return void this.#playSound(action.file, () => reel.attachment(action.file));
      case "text":
      case "image": {
        const [text, { seconds }] = [player.words.own(action.text ?? ""), action];
        return player.emit("message", { text, seconds, ...action.do === "image" && { image: action.file } });
      }
      case "screen":
        return effects.openScreen(action.name);
      case "form":
        return showForm(player, hotspot.id, action);
      case "url":
        return this.#openLink(action.url, clicked && !hotspot.invisible);
      case "run":
        return this.#links.runProgram(action.program);
    }
  }

  /** Only a click on something that shows is consent by itself. */
  async #openLink(url: string, consented: boolean): Promise<void> {
    const { player, player: { words } } = this;
    if (consented || await confirm(player, "link", words.linkHeading, url, words.linkYes)) this.#links.openAddress(url);
  }

  /** Plays a sound over the title's own, in place of the one before. */
  async #playSound(name: string, read: () => Promise<Uint8Array>): Promise<void> {
    const { clock, volume, muted, signal } = this.player;
    this.#sound?.abort();
    const stop = AbortSignal.any([signal, (this.#sound = new AbortController()).signal]);
    try {
      const bytes = await read().finally(clock.hold());
      await this.effects.playSound(bytes, { volume, muted, signal: stop });
    } catch (error) {
      if (!stop.aborted) this.player.warn(`The sound ${fileName(name)} is skipped: ${messageOf(error)}`);
    }
  }
}
