import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { Draft } from "../../platform/files/whole-output.ts";
import type { PlaylistEntry } from "../../player/core/playlist.ts";
import type { PlayerOptions } from "../../player/desktop/options.ts";
import { choiceFlag } from "../flags.ts";

/** The flags of `play` by which a viewer answers and consents without being asked. */
export interface AudienceFlags {
  analytics?: "yes" | "no" | "linked";
  questionnaire?: "yes" | "no";
  answers?: string;
  mailOut?: string;
  webControl?: "yes" | "no";
  controlPage?: string;
  force?: boolean;
}

/** Gives a command those flags. */
export function addAudienceFlags(command: Command): Command {
  const yesOrNo = choiceFlag("yes", "no");
  return command
    .option(
      "--analytics <yes|no|linked>",
      "share what is watched: anonymously, not at all, or with your answers",
      choiceFlag("yes", "no", "linked"),
    )
    .option("--questionnaire <yes|no>", "show the reel's questions again, or not at all", yesOrNo)
    .option("--answers <file>", "answer them from a JSON file, by question id")
    .option("--mail-out <file>", "also write those answers as a sealed e-mail (.eml)")
    .option("--web-control <yes|no>", "let the reel's web page control the player", yesOrNo)
    .option("--control-page <url>", "let this page control it instead");
}

/** What they mean for a player. */
export async function audienceOptions(flags: AudienceFlags, entries: readonly PlaylistEntry[]): Promise<PlayerOptions> {
  const { analytics, questionnaire, webControl, controlPage, mailOut, force } = flags;
  const invalid = (message: string): BioscopeError => new BioscopeError("usage", "invalid-option", message);
  if (mailOut !== undefined && flags.answers === undefined) throw invalid("--mail-out needs --answers.");
  if ((flags.answers ?? controlPage) !== undefined && !entries.some(({ reel }) => reel)) {
    throw invalid(`${controlPage ? "--control-page" : "--answers"} is for reels, and none is given.`);
  }
  // Made now, so that a file in the way is refused before any answer is sent.
  const mail = mailOut === undefined ? undefined : new Draft(mailOut, { force });
  const read = async (path: string): Promise<PlayerOptions["answers"]> => {
    const { readAnswers }: typeof import("./answers-file.ts") = await import(import.meta.resolve("./answers-file.ts"));
    return await readAnswers(path);
  };
  return {
    analytics,
    controlPage,
    questionnaire: questionnaire && questionnaire === "yes",
    webControl: webControl && webControl === "yes",
    answers: flags.answers === undefined ? undefined : await read(flags.answers),
    onMail: mail && ((eml) => {
      using draft = mail;
      draft.write(eml).commit();
    }),
  };
}
