import { round } from "../../../engine/util/numbers.ts";
import { CLOSE, MISSED_PINGS, type RemoteReel, type RemoteState } from "../../../protocol/web-control.ts";
import { formAddress } from "../../../protocol/audience/messages.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import type { PlayerApi } from "../../core/api.ts";
import type { PlayerEvent } from "../../core/events.ts";
import { type CommandTarget, obey, parseCommand, refusalOf } from "./commands.ts";

export const MAX_MESSAGE_CHARACTERS = 32 * 1024;
/** In the time between two pings. Further commands are refused. */
export const MAX_COMMANDS = 100;
/** Codes tried in that time. */
export const MAX_UNLOCKS = 20;
/** A page that sends this many in that time, or leaves so many bytes unread, is dropped. */
export const FLOOD_MESSAGES = 1000;
export const MAX_UNREAD_BYTES = 4 * 1024 * 1024;

/** The events that a page hears, and which of their details. Messages can name the viewer's files, and stay out. */
const TOLD: Partial<Record<PlayerEvent["type"], readonly string[]>> = {
  loadedmetadata: [],
  trackchange: [],
  play: [],
  playing: [],
  pause: [],
  seeking: ["from"],
  seeked: [],
  timeupdate: [],
  volumechange: ["volume", "muted"],
  ratechange: ["rate"],
  waiting: [],
  ended: [],
  error: ["code"],
  locked: ["code"],
  unlocked: [],
  interrupted: ["code"],
  resumed: [],
  hotspot: ["id", "by"],
};

/** What a page's connection needs of a player. */
export type SessionTarget =
  & CommandTarget
  & Pick<PlayerApi, "entry" | "error" | "state" | "currentTime" | "duration" | "onEvent">;

/** One page's connection. */
export class ControlSession {
  /** Resolves when the socket has closed. */
  readonly closed: Promise<unknown>;
  readonly #listening: Disposable;
  #open = true;
  #messages = 0;
  #unlocks = 0;
  #missedPings = 0;
  #toldOrder: readonly number[] | undefined;

  constructor(
    private readonly socket: WebSocket,
    resume: string,
    private readonly reel: Reel,
    private readonly player: SessionTarget,
    private readonly onGone: (session: ControlSession) => void,
  ) {
    this.closed = new Promise((resolve) => socket.addEventListener("close", resolve));
    socket.onclose = () => this.close(CLOSE.silent);
    socket.onmessage = ({ data }) => this.#receive(data);
    this.#listening = player.onEvent((event) => this.#tell(event));
    this.#send({ type: "welcome", resume });
  }

  /** Call it every `PING_SECONDS`. Counting beats, not time, forgives a machine that has slept. */
  beat(): void {
    this.#messages = this.#unlocks = 0;
    if (++this.#missedPings > MISSED_PINGS) this.close(CLOSE.silent);
    else this.#send({ type: "ping" });
  }

  close(code: number): void {
    if (!this.#open) return;
    this.#open = false;
    this.#listening[Symbol.dispose]();
    this.socket.close(code);
    this.onGone(this);
  }

  async #receive(data: unknown): Promise<void> {
    if (!this.#open) return;
    if (typeof data !== "string" || data.length > MAX_MESSAGE_CHARACTERS || ++this.#messages > FLOOD_MESSAGES) {
      return this.close(CLOSE.abuse);
    }
    this.#missedPings = 0;
    let message: { id?: unknown; do?: unknown } | null = null;
    try {
      message = JSON.parse(data);
    } catch { /* It is refused below, as anything else that is no command. */ }
    if (message?.do === "pong") return;
    const id = typeof message?.id === "number" ? message.id : null;
    try {
      const command = parseCommand(message);
      if (this.#messages > MAX_COMMANDS || (command.do === "unlock" && ++this.#unlocks > MAX_UNLOCKS)) {
        throw new BioscopeError("usage", "too-fast", "Too many commands. Wait a moment.");
      }
      this.#send({ type: "result", id, value: await obey(command, this.player, this.reel) });
    } catch (error) {
      this.#send({ type: "result", id, error: refusalOf(error) });
    }
  }

  #tell(event: PlayerEvent): void {
    const details = TOLD[event.type];
    if (!details || (this.player.entry?.reel !== this.reel && event.type !== "trackchange")) return;
    const told = Object.entries(event).filter(([key]) => ["type", "position", ...details].includes(key));
    this.#send({ type: "event", event: Object.fromEntries(told) });
  }

  #send(message: object): void {
    if (!this.#open || this.socket.readyState !== WebSocket.OPEN) return;
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) return this.close(CLOSE.abuse);
    const { order } = this.player.playlist;
    const reel = order === this.#toldOrder ? undefined : this.#reel();
    this.#toldOrder = order;
    this.socket.send(JSON.stringify({ ...message, state: this.#state(), reel }));
  }

  #reel(): RemoteReel {
    const { reel, player: { playlist } } = this;
    const entries = playlist.order.map((track) => playlist.entry(track)).filter((entry) => entry.reel === reel);
    return {
      id: reel.id,
      name: reel.name,
      form: reel.server && reel.sections.questionnaire ? formAddress(reel.server, reel.id) : undefined,
      titles: entries.map(({ name, title }) => ({
        number: title!.number,
        name,
        duration: title!.durationSeconds ?? 0,
      })),
    };
  }

  #state(): RemoteState {
    const { entry, error, state, currentTime, duration, volume, muted, playbackRate } = this.player;
    const title = entry?.reel === this.reel ? entry.title!.number : null;
    return {
      state: error?.kind === "locked" ? "locked" : state,
      title,
      position: title ? round(currentTime, 3) : 0,
      duration: title && Number.isFinite(duration) ? duration : 0,
      volume,
      muted,
      rate: playbackRate,
    };
  }
}
