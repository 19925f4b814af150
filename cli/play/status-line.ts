import { clockTime } from "../../engine/util/clock-time.ts";
import { writeAll } from "../../platform/files/whole-output.ts";
import type { Player } from "../../player/desktop/player.ts";
import { note } from "../print.ts";

const CLEAR_LINE = "\r\x1b[K";
const LEAST_INTERVAL_MS = 100;
const STATES: Record<string, string> = {
  timeupdate: "Playing",
  seeked: "Playing",
  pause: "Paused",
  waiting: "Waiting",
};

/** The line on a terminal that tells where playback is. Notes go through it, so that they do not collide. */
export class StatusLine implements Disposable {
  /** False where the terminal shows the picture, or there is none. */
  #enabled: boolean = Deno.stderr.isTerminal();
  #held: Set<string> | undefined;
  #text = "";
  #drawnMs = -Infinity;

  follow(player: Player): void {
    player.onEvent((event) => {
      if (event.type === "warning" || event.type === "audiolost" || event.type === "interrupted") {
        return this.note(event.message);
      }
      const state = STATES[event.type];
      const tooSoon = event.type === "timeupdate" && performance.now() < this.#drawnMs + LEAST_INTERVAL_MS;
      if (!this.#enabled || !state || tooSoon) return;
      const length = Number.isFinite(player.duration) ? ` / ${clockTime(player.duration)}` : "";
      const rate = player.playbackRate === 1 ? "" : `  ${player.playbackRate}x`;
      const { dropped } = player.report.video;
      const time = `${clockTime(event.position)}${length}${rate}`;
      this.#show(`${player.paused ? "Paused" : state} ${time}${dropped ? `  ${dropped} dropped` : ""}`);
    });
  }

  /** Leaves the terminal to the picture. Notes then wait until this is disposed, or they would vanish with it. */
  yieldTerminal(): void {
    this.#show("");
    this.#enabled = false;
    this.#held ??= new Set();
  }

  note(text: string): void {
    this.#show("");
    if (this.#held) this.#held.add(text);
    else note(text);
  }

  [Symbol.dispose](): void {
    this.#show("");
    this.#held?.forEach((text) => note(text));
  }

  #show(text: string): void {
    this.#drawnMs = performance.now();
    if (text === this.#text) return;
    this.#text = text;
    try {
      writeAll(Deno.stderr, new TextEncoder().encode(CLEAR_LINE + text));
    } catch { /* The terminal has gone; the signal that says so ends playback. */ }
  }
}
