// The only ways in which the player reaches outside itself: the viewer's browser, and programs on the carrier.
import { createHash } from "node:crypto";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../engine/errors.ts";
import { safeAddress } from "../../protocol/address.ts";
import { button, formScreen, heading, paragraph } from "../../screens/form-fields.ts";
import type { CarriedFile } from "../../protocol/sections/startup.ts";
import type { Player } from "./player.ts";

/** Starts a program with no shell, and lets it outlive the player. */
function start(program: string, args: readonly string[], cwd?: string): void {
  new Deno.Command(program, { args: [...args], cwd, stdin: "null", stdout: "null", stderr: "null" }).spawn().unref();
}

function openInBrowser(player: Player, url: string): boolean {
  const { os } = Deno.build;
  const usual = os === "windows"
    ? ["rundll32", "url.dll,FileProtocolHandler"]
    : [os === "darwin" ? "open" : "xdg-open"];
  const chosen = Deno.env.get("BIOSCOPE_BROWSER");
  const [program, ...args] = chosen ? [chosen] : usual;
  try {
    // With no display nobody is there to look at it.
    if (player.display || chosen) start(program, [...args, url]);
    player.emit("link", { url });
    return true;
  } catch {
    player.warn(`No browser could be started. The address is ${url}`);
    return false;
  }
}

/** Opens an http(s) or mailto address in the viewer's browser or mail program. Call it only on their wish. */
export function openAddress(player: Player, address: string): boolean {
  const url = safeAddress(address);
  if (url) return openInBrowser(player, url);
  player.warn("A link was not opened: only http, https and mailto addresses are.");
  return false;
}

/** The path of a carried file. Throws unless it is inside the carrier and is what the publisher signed. */
async function checkedPath(player: Player, { path, sha256 }: CarriedFile): Promise<string> {
  const folder = resolve(player.options.carrierFolder ?? ".");
  const whole = resolve(folder, path);
  const steps = relative(folder, whole);
  if (isAbsolute(steps) || steps.split(sep)[0] === "..") throw new Error("it is outside the carrier");
  const info = await Deno.stat(whole).catch(() => undefined);
  if (!info?.isFile) throw new Error("it is not on the carrier");
  const hash = createHash("sha256");
  for await (const part of (await Deno.open(whole)).readable) hash.update(part);
  if (hash.digest("hex") !== sha256) throw new Error("it is not the file that the publisher signed");
  return whole;
}

/** Opens a page on the carrier in the viewer's browser. */
export async function openPage(player: Player, page: CarriedFile): Promise<void> {
  try {
    const path = page.sha256 === undefined ? await Deno.realPath(page.path) : await checkedPath(player, page);
    openInBrowser(player, pathToFileURL(path).href);
  } catch (error) {
    player.warn(`${page.path} was not opened: ${messageOf(error)}.`);
  }
}

/** Asks the viewer a question that starts on No. With no display, the answer is no. */
export async function confirm(player: Player, id: string, title: string, text: string, yes: string): Promise<boolean> {
  const screen = formScreen(id, [heading(title), paragraph(text), button("no", "No, thanks"), button("yes", yes)]);
  return await player.ask({ screen }) === "yes";
}

/**
 * Starts a program. One that a reel names has a hash, and needs the viewer's yes. One without comes from whoever started
 * the player, which is their yes.
 */
export async function runProgram(player: Player, program: CarriedFile): Promise<void> {
  const { path, sha256, args = [] } = program;
  try {
    if (sha256 === undefined) {
      start(path, args);
    } else {
      await checkedPath(player, program);
      const text = `The publisher would like to start “${[path, ...args].join(" ")}”. ` +
        "A program can do anything on this computer that you can.";
      if (!player.display) throw new Error("it needs a viewer's yes");
      if (!await confirm(player, "run", "Start a program?", text, "Start it")) return;
      // Checked again, as the question may have been open for long.
      start(await checkedPath(player, program), args, player.options.carrierFolder);
    }
    player.emit("run", { program: path });
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such program" : messageOf(error);
    player.warn(`${path} was not started: ${cause}.`);
  }
}
