import { join } from "node:path";
import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { readError } from "../../engine/source/file-error.ts";
import { printableLine } from "../../platform/files/printable.ts";
import { writeError, writeWhole } from "../../platform/files/whole-output.ts";
import type { Reply } from "../../server/audience/mail/import.ts";
import { counted } from "../describe-title.ts";
import { note, print } from "../print.ts";
import { storeOf } from "./store.ts";

function saveReply(folder: string, { name, to, eml }: Reply): void {
  const path = join(folder, name);
  try {
    Deno.mkdirSync(folder, { recursive: true });
    writeWhole(path, eml, { mode: 0o600 });
  } catch (error) {
    // One of this name answers the same mail, and the publisher may have edited it.
    if (!(error instanceof BioscopeError) || error.code !== "output-exists") throw writeError(path, error);
  }
  print(printableLine(`${path}: reply to ${to ?? "a mail that names no sender"}`));
}

async function run(paths: string[], flags: { replies: string; again?: boolean }, command: Command): Promise<void> {
  for (const path of paths) {
    if (path !== "-") await Deno.stat(path).catch((error) => Promise.reject(readError(path, error)));
  }
  const { importMail } = await import("../../server/audience/mail/import.ts");
  const { mailsAt } = await import("./mail-files.ts");
  await using store = await storeOf(command);
  const tally = { mails: 0, new: 0, known: 0, erased: 0, damaged: 0, without: 0, replies: 0 };
  const onReply = (reply: Reply): void => {
    saveReply(flags.replies, reply);
    tally.replies++;
  };
  for (const path of paths) {
    for await (const mail of mailsAt(path)) {
      const results = "problem" in mail
        ? [{ status: "damaged", problem: mail.problem } as const]
        : await importMail(store, mail.bytes, { again: flags.again, onReply });
      tally.mails++;
      if (results.length === 0) tally.without++, note(printableLine(`${mail.place}: It has no sealed answers.`));
      for (const result of results) {
        tally[result.status]++;
        if (result.status === "damaged") note(printableLine(`${mail.place}: ${result.problem}`));
      }
    }
  }
  const parts = {
    new: tally.new,
    "already here": tally.known,
    erased: tally.erased,
    damaged: tally.damaged,
    "without answers": tally.without,
  };
  const shown = Object.entries(parts).filter(([name, count]) => count > 0 || name === "new");
  print(
    `${counted(tally.mails, "mail")}: ${
      shown.map(([name, count]) => `${count} ${name}`).join(", ")
    }. Replies written: ${tally.replies}.`,
  );
  if (tally.damaged > 0) {
    throw new BioscopeError("failed", "mail-damaged", "Some mail could not be read. The rest went in.");
  }
}

/** Defines `admin import-mail`. */
export function importMailCommand(admin: Command): void {
  admin.command("import-mail")
    .description("take in the answers that viewers have mailed, each once, and write the replies")
    .argument("<mail...>", "an .eml or mbox file, a folder of them, or - for standard input")
    .option("--replies <folder>", "where to write the replies, as .eml files ready to send", "replies")
    .option("--again", "write the replies to mails that were answered before, too")
    .addHelpText("after", "\nExample:\n  bioscope admin import-mail Inbox.mbox --replies outbox --data server-data")
    .action(run);
}
