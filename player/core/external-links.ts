import { messageOf } from "../../engine/errors.ts";
import { safeAddress } from "../../protocol/address.ts";
import type { CarriedFile } from "../../protocol/sections/startup.ts";
import type { PlayerApi } from "./api.ts";
import { confirm } from "./dialogs/confirm.ts";
import type { Host } from "./ports/host.ts";

/** What opening links needs of a player. */
export type LinkTarget = Pick<PlayerApi, "interactive" | "ask" | "emit" | "warn">;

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
      this.player.warn(`${page.path} was not opened: ${messageOf(error)}.`);
    }
  }

  /**
   * Starts a program. One that a reel names has a hash, and needs the viewer's yes. One without comes from whoever
   * started the player, which is their yes.
   */
  async runProgram(program: CarriedFile): Promise<void> {
    const { player, host } = this;
    const { path, sha256, args = [] } = program;
    try {
      if (sha256 !== undefined) {
        await host.locate(program);
        const text = `The publisher would like to start “${[path, ...args].join(" ")}”. ` +
          "A program can do anything on this computer that you can.";
        if (!player.interactive) throw new Error("it needs a viewer's yes");
        if (!await confirm(player, "run", "Start a program?", text, "Start it")) return;
      }
      await host.startProgram(program);
      player.emit("run", { program: path });
    } catch (error) {
      player.warn(`${path} was not started: ${messageOf(error)}.`);
    }
  }

  #open(url: string): void {
    try {
      this.host.openUrl(url);
      this.player.emit("link", { url });
    } catch {
      this.player.warn(`No browser could be started. The address is ${url}`);
    }
  }
}
