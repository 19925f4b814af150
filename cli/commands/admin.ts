import type { Command } from "commander";
import { add } from "../admin/add.ts";
import { backup } from "../admin/backup.ts";
import { codes } from "../admin/codes.ts";
import { exportCommand } from "../admin/export.ts";
import { importMailCommand } from "../admin/import-mail.ts";
import { manageCodes } from "../admin/manage-codes.ts";
import { reels } from "../admin/reels.ts";
import { rewards } from "../admin/rewards.ts";
import { addStoreFlags } from "../admin/store.ts";
import { viewerCommands } from "../admin/viewer.ts";

/** Each adds its subcommands, and opens the store with `storeOf`. */
const SUBCOMMANDS: readonly ((admin: Command) => void)[] = [
  add,
  reels,
  codes,
  manageCodes,
  rewards,
  exportCommand,
  importMailCommand,
  viewerCommands,
  backup,
];

/** Defines `admin`. */
export function define(command: Command): void {
  addStoreFlags(command)
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", "\nExample:\n  bioscope admin codes course.reel --count 100 --plays 3 --data server-data");
  for (const subcommand of SUBCOMMANDS) subcommand(command);
}
