/// <reference lib="dom" />
import {
  CLOSE,
  type Command,
  FRAGMENT,
  MISSED_PINGS,
  PING_SECONDS,
  type PlayerMessage,
  PROTOCOL,
  type RemoteReel,
  type RemoteState,
} from "../../protocol/web-control.ts";

const STORED = "bioscope-player";
const RETRY_MS = 2000;
const MOST_RETRIES = 15;

/** What to tell the visitor, for each status of the connection. */
const ADVICE = {
  absent: "No player is connected. Start the player, and it opens this page for you.",
  connecting: "Connecting to your player…",
  connected: "Connected to your player.",
  unreachable: "Your player does not answer this page. If the browser asks to reach this device, allow it; " +
    "or start the player again.",
  refused: "This link to your player has been used already. Start the player again for a new one.",
  replaced: "Your player is now controlled from another tab.",
  gone: "Your player has closed. Start it again to go on.",
} as const;

/** What the questionnaire's page tells of a viewer's answers. */
export interface Tailoring {
  readonly playlist: readonly number[];
  readonly codes: readonly string[];
}

/** Storage throws where the visitor has blocked it. Then a reload loses the player, and nothing else. */
function stored<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

const failure = (code: string, message: string): Error => Object.assign(new Error(message), { code });

/** Gives a command, and again after a wait for as long as the player finds that too many have come. */
async function patiently(command: () => Promise<unknown>): Promise<void> {
  try {
    await command();
  } catch (error) {
    if ((error as { code?: string }).code !== "too-fast") throw error;
    await new Promise((resolve) => setTimeout(resolve, PING_SECONDS * 1000));
    await patiently(command);
  }
}

/** The player that opened this page. It dispatches `status`, `change`, and the player's own events. */
export class Remote extends EventTarget {
  status: keyof typeof ADVICE = "absent";
  state: RemoteState | undefined;
  reel: RemoteReel | undefined;
  #socket: WebSocket | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #retries = 0;
  #lastId = 0;
  readonly #waiting = new Map<number | null, { resolve(value: unknown): void; reject(error: Error): void }>();

  constructor() {
    super();
    addEventListener("hashchange", () => this.#takeKey());
    if (!this.#takeKey()) this.#connect(stored((storage) => storage.getItem(STORED)) ?? "");
  }

  /** The status in words for the visitor. */
  get advice(): string {
    return ADVICE[this.status];
  }

  play = (): Promise<unknown> => this.send({ do: "play" });
  pause = (): Promise<unknown> => this.send({ do: "pause" });
  next = (): Promise<unknown> => this.send({ do: "next" });
  previous = (): Promise<unknown> => this.send({ do: "previous" });
  quit = (): Promise<unknown> => this.send({ do: "quit" });
  seek = (seconds: number): Promise<unknown> => this.send({ do: "seek", to: seconds });
  setVolume = (volume: number): Promise<unknown> => this.send({ do: "volume", to: volume });
  setMuted = (muted: boolean): Promise<unknown> => this.send({ do: muted ? "mute" : "unmute" });
  setRate = (rate: number): Promise<unknown> => this.send({ do: "rate", to: rate });
  playTitle = (title: number, from?: number): Promise<unknown> => this.send({ do: "title", to: title, from });
  setPlaylist = (titles: readonly number[]): Promise<unknown> => this.send({ do: "playlist", titles });
  unlock = (code: string, remember?: boolean): Promise<unknown> => this.send({ do: "unlock", code, remember });

  /** Gives a command, once connected. It rejects with an error that has a `code`. */
  async send(command: Command): Promise<unknown> {
    while (this.status === "connecting") {
      await new Promise((resolve) => this.addEventListener("status", resolve, { once: true }));
    }
    if (this.status !== "connected") throw failure("no-player", this.advice);
    const id = ++this.#lastId;
    this.#socket!.send(JSON.stringify({ id, ...command }));
    return await new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** Gives the player what a viewer's answers have earned, and dispatches `tailored`. */
  async tailor({ playlist, codes }: Tailoring): Promise<void> {
    for (const code of codes) await patiently(() => this.unlock(code, true));
    await patiently(() => this.setPlaylist(playlist));
    this.dispatchEvent(new CustomEvent("tailored", { detail: { playlist } }));
  }

  /** Fits a frame to the questionnaire in it, and hands the player what the answers earn. */
  follow(frame: HTMLIFrameElement): void {
    addEventListener("message", ({ source, origin, data }) => {
      if (source !== frame.contentWindow || origin !== new URL(frame.src).origin) return;
      if (data?.bioscope === "height") frame.style.height = `${Number(data.pixels)}px`;
      // Without a player, the frame still shows the codes to type.
      if (data?.bioscope !== "tailoring") return;
      this.tailor(data).then(() => frame.contentWindow?.postMessage({ bioscope: "tailored" }, origin), () => {});
    });
  }

  #takeKey(): boolean {
    if (!location.hash.startsWith(FRAGMENT)) return false;
    const ticket = location.hash.slice(FRAGMENT.length);
    history.replaceState(history.state, "", location.pathname + location.search);
    this.#connect(ticket);
    return true;
  }

  #connect(ticket: string, quietly = false): void {
    const [, port, key] = /^(\d{1,5})\.([0-9a-f]{32})$/.exec(ticket) ?? [];
    if (!key || Number(port) > 65535) return;
    this.#drop();
    if (!quietly) this.#setStatus("connecting");
    try {
      this.#socket = new WebSocket(`ws://127.0.0.1:${port}/`, [PROTOCOL, key]);
    } catch {
      // Some browsers let no https page reach plain loopback.
      return this.#setStatus("unreachable");
    }
    this.#socket.onclose = ({ code }) => this.#closed(ticket, code);
    this.#socket.onmessage = ({ data }) => {
      const message: PlayerMessage = JSON.parse(data);
      if (message.type === "welcome") {
        ticket = `${port}.${message.resume}`;
        stored((storage) => storage.setItem(STORED, ticket));
      }
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#closed(ticket, CLOSE.silent), PING_SECONDS * MISSED_PINGS * 1000);
      this.#receive(message);
    };
  }

  #receive(message: PlayerMessage): void {
    this.state = message.state;
    this.reel = message.reel ?? this.reel;
    if (message.type === "welcome") {
      this.#retries = MOST_RETRIES;
      this.#setStatus("connected");
    } else if (message.type === "ping") {
      // The player leads, because the timers of a tab in the background hardly run.
      this.#socket!.send(JSON.stringify({ do: "pong" }));
    } else if (message.type === "event") {
      this.dispatchEvent(new CustomEvent(message.event.type, { detail: message.event }));
    } else {
      const { id, error, value } = message;
      if (error) this.#waiting.get(id)?.reject(failure(error.code, error.message));
      else this.#waiting.get(id)?.resolve(value);
      this.#waiting.delete(id);
    }
    this.dispatchEvent(new Event("change"));
  }

  #closed(ticket: string, code: number): void {
    this.#drop();
    const isFinal = code === CLOSE.bye || code === CLOSE.refused || code === CLOSE.replaced;
    if (isFinal) stored((storage) => storage.removeItem(STORED));
    else if (this.#retries-- > 0) this.#timer = setTimeout(() => this.#connect(ticket, true), RETRY_MS);
    const lost = this.state ? "gone" : "unreachable";
    this.#setStatus(code === CLOSE.refused ? "refused" : code === CLOSE.replaced ? "replaced" : lost);
  }

  #drop(): void {
    clearTimeout(this.#timer);
    if (this.#socket) Object.assign(this.#socket, { onclose: null, onmessage: null }).close();
    this.#socket = undefined;
    for (const { reject } of this.#waiting.values()) reject(failure("no-player", ADVICE.gone));
    this.#waiting.clear();
  }

  #setStatus(status: Remote["status"]): void {
    if (status === this.status) return;
    this.status = status;
    this.dispatchEvent(new Event("status"));
    this.dispatchEvent(new Event("change"));
  }
}
