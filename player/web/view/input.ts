/// <reference lib="dom" />
import { shortcutOf } from "../../../renderers/shortcut.ts";
import type { PlayerApi } from "../../core/api.ts";
import { type KeyTarget, pressKey, seekBy, turnVolume } from "../../core/keys.ts";
import type { ViewFeatures } from "../../core/ports/view.ts";
import type { Control } from "../../core/view/bar-state.ts";
import { pressControl } from "../../core/view/commands.ts";
import type { Stage } from "./stage.ts";

/** A page is not quit. */
const QUIT_KEYS = /^(Escape|q|MediaStop)$/;
/** These would also scroll the page, or start a search in it. */
const CLAIMED_KEYS = /^(.|Arrow\w+|Page\w+|Home|End|Backspace|F1)$/;

/** What input changes in a view. */
export interface InputView {
  /** Shows the bar for a while. */
  wake(): void;
  /** Whether the bar shows. */
  isAwake(): boolean;
  /** The position under the pointer on the slider, and that to which the slider is being dragged. */
  point(at: { hoverSeconds?: number; draggedSeconds?: number }): void;
}

const controlOf = ({ target }: Event): string | undefined =>
  (target as Element).closest<HTMLElement>("[data-control]")?.dataset.control;

function onKey(event: KeyboardEvent, target: KeyTarget): void {
  const { code, shiftKey: shift, ctrlKey: ctrl, altKey: alt, metaKey: meta, repeat } = event;
  const input = { type: "key", key: event.key, code, shift, ctrl, alt, meta, repeat } as const;
  const key = shortcutOf(input);
  const control = controlOf(event);
  const direction = key === "ArrowLeft" ? -1 : key === "ArrowRight" ? 1 : undefined;
  // AltGr, which types the brackets on many keyboards, comes as Ctrl with Alt or as Alt.
  if (QUIT_KEYS.test(key) || ((ctrl || alt || meta) && !(alt && /^[[\]?]$/.test(key)))) return;
  if (event.target instanceof HTMLButtonElement && (key === " " || key === "Enter")) return;
  if (CLAIMED_KEYS.test(key)) event.preventDefault();
  if (direction && control === "seek") seekBy(target, direction);
  else if (direction && control === "volume") turnVolume(target, direction);
  else pressKey(target, input);
}

function toggleFloating(video: HTMLVideoElement): Promise<unknown> {
  const isFloating = (video.getRootNode() as ShadowRoot).pictureInPictureElement === video;
  return isFloating ? document.exitPictureInPicture() : video.requestPictureInPicture();
}

/** Sends the viewer's keys, clicks and touches to a player, until it closes. */
export function listen(
  player: PlayerApi,
  stage: Stage,
  features: ViewFeatures,
  target: KeyTarget,
  view: InputView,
): void {
  const { root, bar, video, host } = stage;
  const on = <Type extends keyof HTMLElementEventMap>(
    element: HTMLElement,
    type: Type,
    act: (event: HTMLElementEventMap[Type]) => unknown,
  ): void =>
    element.addEventListener(type, (event) => {
      if (stage.start.hidden && !stage.dialog && !event.defaultPrevented) act(event);
    }, { signal: player.signal });
  const key = (event: KeyboardEvent): void => {
    view.wake();
    onKey(event, target);
  };
  on(root, "keydown", key);
  // On a page of its own, the player also has the keys that go nowhere else.
  on(document.body, "keydown", (event) => host.autofocus && event.target === document.body && key(event));
  on(bar, "focusin", view.wake);
  on(root, "pointermove", ({ pointerType }) => pointerType !== "touch" && view.wake());

  // The first touch only brings the bar.
  let onlyWakes = false;
  on(root, "pointerdown", ({ pointerType }) => {
    onlyWakes = pointerType === "touch" && !view.isAwake();
    if (!onlyWakes) view.wake();
  });
  on(video, "click", () => {
    view.wake();
    if (!onlyWakes) pressControl(target, features, "play");
  });
  on(video, "dblclick", () => player.setFullscreen(!player.fullscreen));
  // The browser's menu would offer to loop or to show controls of its own.
  on(video, "contextmenu", (event) => event.preventDefault());
  on(stage.picture, "click", ({ target }) => {
    const id = (target as Element).closest<HTMLElement>(".mark")?.dataset.key;
    if (id !== undefined) features.hotspots()?.click(id);
  });

  on(bar, "click", (event) => {
    const control = controlOf(event);
    if (control === "float") target.attempt(toggleFloating(video));
    else if (control) pressControl(target, features, control as Control);
    view.wake();
  });
  on(bar, "input", (event) => {
    const value = (event.target as HTMLInputElement).valueAsNumber;
    if (controlOf(event) === "volume") Object.assign(player, { volume: Math.round(value * 100) / 100, muted: false });
    else {
      view.point({ draggedSeconds: value, hoverSeconds: value });
      // Dragging across the end of a preview must not bring up the unlock screen before the viewer lets go.
      if (!player.isLocked(player.track) && value < player.duration) target.attempt(player.seek(value));
    }
    view.wake();
  });
  on(bar, "change", (event) => {
    const value = (event.target as HTMLInputElement).valueAsNumber;
    if (controlOf(event) !== "seek") return;
    if (value !== player.currentTime) target.attempt(player.seek(value));
    view.point({});
  });
  on(bar, "pointermove", (event) => {
    if (event.buttons !== 0) return;
    const track = controlOf(event) === "seek" && bar.querySelector(".seek .track")!.getBoundingClientRect();
    const share = track && Math.max(0, Math.min(1, (event.clientX - track.left) / track.width));
    view.point(share === false ? {} : { hoverSeconds: share * player.duration });
  });
  on(bar, "pointerleave", ({ buttons }) => buttons === 0 && view.point({}));
}
