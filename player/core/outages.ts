import type { BioscopeError } from "../../engine/errors.ts";
import { ENGLISH_WORDS, type Words } from "../../protocol/catalogue/words.ts";
import type { PlayerApi } from "./api.ts";
import type { Outage } from "./plugin.ts";

const MEDIUM_ERRORS = new Set(["not-found", "unreadable", "input-changed"]);
const NETWORK_ERRORS = new Set(["connection-lost", "unreachable", "timeout", "http-error"]);
/** A retry can show what it had before and fail again; only moving on this far proves that the outage is over. */
const PROGRESS_SECONDS = 0.05;

/** What waiting through an outage needs of a player. */
export type OutageTarget = Pick<
  PlayerApi,
  "clock" | "attended" | "currentTime" | "state" | "retry" | "emit" | "onEvent"
>;

/** The outage of a medium or a connection that could be read a moment ago. */
export function sourceOutage({ kind, code }: BioscopeError): Outage | undefined {
  const passes = kind === "input" && (NETWORK_ERRORS.has(code) || MEDIUM_ERRORS.has(code));
  return passes ? { message: outageText(ENGLISH_WORDS, code) } : undefined;
}

/** What a viewer is told while an outage with this error code lasts. */
export function outageText(words: Words, code: string): string {
  if (code === "server-unreachable") return words.serverLost;
  return MEDIUM_ERRORS.has(code) ? words.mediumLost : words.connectionLost;
}

/** Tries again and again through an outage, and tells once of its start and once of its end. */
export class OutageWatch {
  #current: { sinceSeconds: number; position: number; message: string } | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(private readonly player: OutageTarget) {
    player.onEvent(({ type, position }) => {
      const moved = Math.abs(position - (this.#current?.position ?? position)) > PROGRESS_SECONDS;
      if (type === "loadedmetadata" || (moved && (type === "timeupdate" || type === "seeked"))) this.end();
      if (type === "close") this.#cancelTimer?.();
    });
  }

  /** Starts waiting, or goes on with it. False when it is time to give up. */
  wait({ message, retrySeconds = 1, giveUpSeconds = 0 }: Outage, { code }: BioscopeError): boolean {
    const { player, player: { clock } } = this;
    const sinceSeconds = this.#current?.sinceSeconds ?? clock.now();
    if (!player.attended && clock.now() - sinceSeconds >= giveUpSeconds) return false;
    if (message !== this.#current?.message) player.emit("interrupted", { code, message });
    this.#current = { sinceSeconds, position: player.currentTime, message };
    const later = (step: () => void): void => {
      this.#cancelTimer?.();
      this.#cancelTimer = clock.setTimer(clock.now() + retrySeconds, step);
    };
    later(() => {
      later(() => player.state === "paused" && this.end());
      player.retry();
    });
    return true;
  }

  /** The outage is over, or something else has taken its place. */
  end(): void {
    this.#cancelTimer?.();
    if (!this.#current) return;
    this.#current = undefined;
    this.player.emit("resumed", {});
  }
}
