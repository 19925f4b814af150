// All that a page can make a player do. Nothing here names a file or a program.
import type { Command } from "../../../protocol/web-control.ts";
import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import { RATE_LIMITS } from "../../../engine/playback/options.ts";
import { MAX_SECONDS, MAX_TITLES } from "../../../engine/reel/limits.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import * as is from "../../../engine/reel/shape.ts";
import type { PlayerApi } from "../../core/api.ts";
import { tailor, type TailorTarget } from "../../core/audience/tailor.ts";

const MAX_CODE_CHARACTERS = 200;
const seconds = is.amount(0, MAX_SECONDS);
const title = is.whole(1, MAX_TITLES);

const FIELDS: Record<Command["do"], Record<string, is.Shape<unknown>>> = {
  play: {},
  pause: {},
  mute: {},
  unmute: {},
  next: {},
  previous: {},
  quit: {},
  seek: { to: seconds },
  volume: { to: is.amount(0, 1) },
  rate: { to: is.amount(...RATE_LIMITS) },
  title: { to: title, from: is.optional(seconds) },
  unlock: { code: is.text(MAX_CODE_CHARACTERS), remember: is.optional(is.flag) },
  playlist: { titles: is.list(title, MAX_TITLES) },
};
const verb = is.object({ do: is.oneOf(Object.keys(FIELDS) as Command["do"][]) });

/** What a page's commands need of a player. */
export type CommandTarget =
  & TailorTarget
  & Pick<
    PlayerApi,
    "volume" | "muted" | "playbackRate" | "play" | "pause" | "skip" | "quit" | "seek" | "goTo" | "unlock"
  >;

/** Checks what a page has sent. It throws `invalid-command`. */
export function parseCommand(message: unknown): Command {
  try {
    const { do: name } = verb(message, "command");
    return { ...is.object<Record<string, unknown>>(FIELDS[name])(message, name), do: name } as Command;
  } catch (error) {
    throw new BioscopeError("usage", "invalid-command", `${messageOf(error)}.`);
  }
}

/** Carries out a command, and gives what the page is told. */
export async function obey(command: Command, player: CommandTarget, reel: Reel): Promise<unknown> {
  const trackOf = (number: number): number => {
    const track = player.playlist.trackOf(reel, number);
    if (track > 0) return track;
    throw new BioscopeError("usage", "no-such-title", `There is no title ${number}.`);
  };
  switch (command.do) {
    case "play":
      return await player.play();
    case "pause":
      return player.pause();
    case "mute":
    case "unmute":
      return void (player.muted = command.do === "mute");
    case "next":
    case "previous":
      return player.skip(command.do === "next" ? 1 : -1);
    case "quit":
      // After the answer has gone out.
      return void setTimeout(() => player.quit());
    case "seek":
      return await player.seek(command.to);
    case "volume":
      return void (player.volume = command.to);
    case "rate":
      return void (player.playbackRate = command.to);
    case "title":
      return await player.goTo(trackOf(command.to), command.from);
    case "unlock": {
      const entries = (await player.unlock(command.code, command)).map((track) => player.playlist.entry(track));
      return entries.filter((entry) => entry.reel === reel).map((entry) => entry.title!.number);
    }
    case "playlist":
      command.titles.forEach(trackOf);
      return tailor(player, reel, command.titles);
  }
}

/** An error as a page may hear it. Other messages can name the viewer's files. */
export function refusalOf(error: unknown): { code: string; message: string } {
  if (!(error instanceof BioscopeError)) return { code: "failed", message: "The player could not do that." };
  const { code, kind, message } = error;
  if (code === "code-wrong") return { code, message: "The code is typed correctly, but it opens nothing here." };
  return { code, message: kind === "usage" || kind === "locked" ? message : "The player could not do that." };
}
