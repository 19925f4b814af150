import { CLOSE, FRAGMENT, PING_SECONDS } from "../../../protocol/web-control.ts";
import { pageAddress } from "../../../protocol/page-address.ts";
import { formAddress } from "../../../protocol/audience/messages.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { type WebControl, webControlOf } from "../../../protocol/sections/web-control.ts";
import type { PlayerApi } from "../../core/api.ts";
import { confirm } from "../../core/dialogs/confirm.ts";
import { ExternalLinks, type LinkHost, type LinkTarget } from "../../core/external-links.ts";
import { ControlListener } from "./listener.ts";
import { ControlSession, type SessionTarget } from "./session.ts";

/** With no display, how long the player stays open for its page to come, and to come back. */
const FIRST_WAIT_SECONDS = 60;
const RETURN_WAIT_SECONDS = 10;
const GOODBYE_MS = 500;

type Settings = WebControl & { readonly page: string };

/** What the tie to a page needs of a player. */
export type PageTarget = SessionTarget & LinkTarget & Pick<PlayerApi, "signal" | "attended" | "holdOpen">;

/** The page and origins that the viewer's options, or else the reel, give. */
function settingsOf(reel: Reel, player: PageTarget): Settings | undefined {
  const signed = webControlOf(reel, (message) => player.warn(message));
  const { controlPage } = player.options;
  if (controlPage !== undefined) {
    const url = pageAddress(controlPage);
    if (url) return { ...signed, page: url.href, origins: [url.origin, ...signed?.origins ?? []] };
    const message = "The control page must be an https:// address with no #. Plain http:// is for 127.0.0.1.";
    throw new BioscopeError("usage", "invalid-option", message);
  }
  const page = pageAddress(signed?.page ?? (reel.server ? formAddress(reel.server, reel.id) : ""))?.href;
  return signed && page ? { ...signed, page } : undefined;
}

/** The tie between a player and the page that it has opened. */
export class ControlPage implements AsyncDisposable {
  readonly page: string;
  readonly #listener: ControlListener;
  readonly #hold: Disposable;
  readonly #heartbeat: ReturnType<typeof setInterval>;
  #session: ControlSession | undefined;
  #waitSeconds = FIRST_WAIT_SECONDS;

  /** Listens and opens the page, if the reel or an option asks for it and the viewer agrees. */
  static async open(reel: Reel, player: PageTarget, host: LinkHost): Promise<ControlPage | undefined> {
    const { webControl, controlPage } = player.options;
    if (webControl === false) return undefined;
    const settings = settingsOf(reel, player);
    if (!settings) return void (webControl && player.warn(`${reel.name} names no page that may control the player.`));
    const { words } = player;
    const text = words.pageText({ name: words.own(reel.name), host: new URL(settings.page).host });
    const agreed = webControl || controlPage !== undefined ||
      await confirm(player, "web-control", words.pageHeading, text, words.pageYes);
    return agreed && !player.signal.aborted ? new ControlPage(reel, player, host, settings) : undefined;
  }

  private constructor(
    reel: Reel,
    private readonly player: PageTarget,
    host: LinkHost,
    { page, origins, paused }: Settings,
  ) {
    this.page = page;
    this.#listener = new ControlListener(origins, (socket, resume) => {
      this.#session?.close(CLOSE.replaced);
      this.#session = new ControlSession(socket, resume, reel, player, () => this.#onGone());
      player.emit("control", { connected: true });
    });
    this.#hold = player.interactive ? new DisposableStack() : player.holdOpen();
    this.#heartbeat = setInterval(() => this.#beat(), PING_SECONDS * 1000);
    if (paused) player.pause();
    new ExternalLinks(player, host).openAddress(page + FRAGMENT + this.#listener.ticket);
  }

  #onGone(): void {
    this.#session = undefined;
    this.#waitSeconds = RETURN_WAIT_SECONDS;
    if (!this.player.signal.aborted) this.player.emit("control", { connected: false });
  }

  #beat(): void {
    if (this.#session) return this.#session.beat();
    if ((this.#waitSeconds -= PING_SECONDS) >= 0) return;
    this.#hold[Symbol.dispose]();
    // Nobody is left who could end the pause.
    if (!this.player.attended && this.player.state === "paused") this.player.quit();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.#heartbeat);
    const session = this.#session;
    session?.close(CLOSE.bye);
    const { promise: late, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, GOODBYE_MS);
    await Promise.race([session?.closed, late]);
    await Promise.race([this.#listener[Symbol.asyncDispose](), late]);
    clearTimeout(timer);
  }
}
