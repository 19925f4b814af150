import type { Player } from "../../player/desktop/player.ts";

/** How long a screen waits for a viewer who has touched nothing so far. */
const PATIENCE_MS = 6000;
const CODE_SECONDS = 3600;

/** Tells the viewer the code when it is needed, and sees the demo through to its end if nobody acts on it. */
export function autopilot(player: Player, code: string): void {
  const { display } = player.options;
  if (!display) return void player.unlock(code).catch((error) => player.fail(error));
  let timer: ReturnType<typeof setTimeout> | undefined;
  let touched = false;
  display.onInput(({ type }) => touched ||= type === "key" || type === "pointerdown" || type === "paste");
  const unlessTouched = (step: () => unknown): void => {
    timer = setTimeout(() => touched || step(), player.clock.virtual ? 0 : PATIENCE_MS);
  };
  player.onEvent((event) => {
    if (event.type === "close") clearTimeout(timer);
    if (event.type === "screen" && event.id === "end") unlessTouched(() => player.quit());
    if (event.type !== "locked") return;
    player.emit("message", { text: `Your code for this demo: ${code}`, seconds: CODE_SECONDS });
    unlessTouched(() => player.unlock(code).then(() => player.say("Nobody typed the code, so the demo did.")));
  });
}
