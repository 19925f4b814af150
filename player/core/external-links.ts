import { messageOf } from "../../engine/errors.ts";
import { safeAddress } from "../../protocol/address.ts";
import { readsEnglish } from "../../protocol/catalogue/errors.ts";
import type { CarriedFile } from "../../protocol/sections/startup.ts";
import type { PlayerApi } from "./api.ts";
import { confirm } from "./dialogs/confirm.ts";
import type { Host } from "./ports/host.ts";

/** What opening links needs of a player. */
export type LinkTarget = Pick<PlayerApi, "words" | "interactive" | "ask" | "say" | "emit" | "warn">;

/** What it needs of the host. */
export type LinkHost = Pick<Host, "openUrl" | "locate" | "startProgram">;

/** The only ways in which the player reaches outside itself: the viewer's browser, and programs on the carrier. */
export class ExternalLinks {
  constructor(private readonly player: LinkTarget, private readonly host: LinkHost) {}

  /** Opens an http(s) or mailto address in the viewer's browser or mail program. Call it only on their wish. */
  openAddress(address: string): void {
    const url = safeAddress(address);
    if (url) this.#open(url);
    else this.player.warn("A link was not opened: only http, https and mailto addresses are.");
  }

  /** Opens a page on the carrier in the viewer's browser. */
  async openPage(page: CarriedFile): Promise<void> {
    try {
      this.#open(await this.host.locate(page));
    } catch (error) {
      this.#warn(`${page.path} was not opened: ${messageOf(error)}.`, this.player.words.notOpened({ name: page.path }));
    }
  }

  /**
   * Starts a program. One that a reel names has a hash, and needs the viewer's yes. One without comes from whoever
   * started the player, which is their yes.
   */
  async runProgram(program: CarriedFile): Promise<void> {
    const { player, host, player: { words } } = this;
    const { path, sha256, args = [] } = program;
    try {
      if (!host.startProgram) throw new Error("a web page cannot start a program");
      if (sha256 !== undefined) {
        await host.locate(program);
        const text = words.runText({ program: [path, ...args].join(" ") });
        if (!player.interactive) throw new Error("it needs a viewer's yes");
        if (!await confirm(player, "run", words.runHeading, text, words.runYes)) return;
      }
      await host.startProgram(program);
      player.emit("run", { program: path });
    } catch (error) {
      this.#warn(`${path} was not started: ${messageOf(error)}.`, words.notOpened({ name: path }));
    }
  }

  #open(url: string): void {
    try {
      this.host.openUrl(url);
      this.player.emit("link", { url });
    } catch {
      this.#warn(`No browser could be started. The address is ${url}`, this.player.words.noBrowser({ url }));
    }
  }

  /** A warning shows in other languages only as a general remark, and here the viewer needs more. */
  #warn(message: string, translated: string): void {
    this.player.warn(message);
    if (!readsEnglish(this.player.words)) this.player.say(translated);
  }
}
