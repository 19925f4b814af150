// What every view does with a press, and by itself.
import { errorText } from "../../../protocol/catalogue/errors.ts";
import type { PlayerApi } from "../api.ts";
import type { PlayerEvent } from "../events.ts";
import { cycleRate, type KeyTarget, skip, togglePause } from "../keys.ts";
import type { ViewFeatures } from "../ports/view.ts";
import type { Control } from "./bar-state.ts";

/** What keys and the bar act on, given the parts that are the view's own. */
export function keyTargetOf(
  player: PlayerApi,
  { tracks, dialogs }: ViewFeatures,
  own: Omit<KeyTarget, "player" | "tracks" | "attempt" | "open" | "showData" | "saveScreenshot"> & {
    /** The picture that shows, as a PNG file. */
    screenshot?(): Promise<Uint8Array | undefined> | undefined;
  },
): KeyTarget {
  const attempt = (command: Promise<unknown>): void =>
    void command.catch((error) => player.say(errorText(player.words, error)));
  return {
    ...own,
    player,
    tracks,
    attempt,
    open: (name) => attempt(dialogs.open(name)),
    showData: () => dialogs.showData && attempt(dialogs.showData()),
    saveScreenshot: () => attempt(dialogs.saveScreenshot(own.screenshot?.())),
  };
}

/** Does what a button of the bar does. */
export function pressControl(target: KeyTarget, { dialogs }: ViewFeatures, control: Control): void {
  const { player } = target;
  if (control === "play") togglePause(target);
  else if (control === "speed") cycleRate(target);
  else if (control === "previous" || control === "next") skip(target, control === "next" ? 1 : -1);
  else if (control === "mute") player.muted = !player.muted;
  else if (control === "fullscreen") player.setFullscreen(!player.fullscreen);
  else if (control === "tracks" || control === "quality" || control === "titles") target.attempt(dialogs.open(control));
}

/** Gives a listener that names each new title, and offers to go on from where the viewer stopped. */
export function announcer(
  player: PlayerApi,
  { dialogs }: ViewFeatures,
  { attempt }: KeyTarget,
  hasForm: () => boolean,
): (event: PlayerEvent) => void {
  return (event) => {
    if (event.type === "trackchange" && !hasForm() && player.playlist.order.includes(event.track)) {
      player.say(player.words.own(event.name));
    }
    if (event.type === "playing") queueMicrotask(() => attempt(dialogs.offerResume()));
  };
}
