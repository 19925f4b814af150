import { Buffer } from "node:buffer";
import { type Item, made, piecesOf } from "./item.ts";
import type { Target } from "./targets.ts";

/** What the notices tell. */
export interface NoticeFacts {
  readonly target: Target;
  readonly decoder: Item;
  readonly decoderVersion: string;
  /** The texts of all other licences. */
  readonly licences: string;
  /** Where the publisher takes requests for source code. */
  readonly contact?: string;
}

const LONGEST_CONFIGURATION = 8192;

/** The options that FFmpeg was built with. They name the libraries inside it, and its binary holds them as text. */
async function configurationOf(decoder: Item): Promise<string | undefined> {
  let tail = Buffer.alloc(0);
  for await (const piece of piecesOf(decoder)) {
    const bytes = Buffer.concat([tail, piece]);
    const at = bytes.indexOf("--enable-gpl");
    const end = at < 0 ? -1 : bytes.indexOf(0, at);
    if (end >= 0) return bytes.toString("latin1", bytes.lastIndexOf(0, at) + 1, end).replace(/[^ -~]/g, "");
    tail = bytes.subarray(-LONGEST_CONFIGURATION);
  }
}

/** The files of the `licences` folder. It warns of a decoder that they cannot cover. */
export async function noticeItems(facts: NoticeFacts, onNotice: (text: string) => void): Promise<Item[]> {
  const { target, decoder, decoderVersion, licences, contact } = facts;
  const configuration = await configurationOf(decoder);
  if (configuration?.includes("--enable-nonfree")) {
    onNotice(
      `The FFmpeg in ${target.decoderPackage} ${decoderVersion} was built with --enable-nonfree, which by FFmpeg's own ` +
        "terms may not be redistributed. Use this output only within your organisation, or take legal advice.",
    );
  }
  const notice = `NOTICES

This program is Bioscope (MIT licence). Its decoder holds FFmpeg, x264, x265 and other libraries, in a
build that is under the GNU General Public License, version 3 or later. You may copy and change the
program under that licence, whose text is in GPL-3.0.txt. It comes with ABSOLUTELY NO WARRANTY.
THIRD-PARTY.txt has the licences of its other parts.

These licences cover the software. Any videos, pages and programs beside it belong to their publisher.

WRITTEN OFFER OF SOURCE CODE

For at least three years after you received this copy, and for as long as it is supported, its publisher
will give anyone who has a copy the complete corresponding source code of this program, with that of every
part that is under the GPL, the LGPL or the MPL, for no more than the cost of providing it.

Write to: ${contact ?? "the publisher from whom this copy came"}

The decoder is the unchanged npm package ${target.decoderPackage} ${decoderVersion}. Its source is published at

  https://github.com/seydx/node-av (version ${decoderVersion})
  https://github.com/seydx/jellyfin-ffmpeg (FFmpeg, and the scripts that fetch and build its libraries)
${configuration ? `\nFFmpeg was configured with:\n\n${configuration.replace(/(.{1,100})( |$)/g, "  $1\n")}` : ""}`;
  const gpl = await Deno.readTextFile(new URL("./GPL-3.0.txt", import.meta.url));
  return Object.entries({ "NOTICES.txt": notice, "GPL-3.0.txt": gpl, "THIRD-PARTY.txt": licences })
    .map(([name, text]) => made(`licences/${name}`, "texts", text));
}
