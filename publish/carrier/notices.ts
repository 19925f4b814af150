import type { Decoder } from "./decoder.ts";
import { librariesIn } from "./decoder-libraries.ts";
import { type Item, made } from "./item.ts";
import type { Target } from "./targets.ts";

/** What the notices tell. */
export interface NoticeFacts {
  readonly target: Target;
  readonly decoder: Decoder;
  /** The texts of all other licences. */
  readonly licences: string;
  /** Where the publisher takes requests for source code. */
  readonly contact?: string;
}

function decoderContents(configuration: string): string {
  return `
Besides node-av (MIT) and FFmpeg (GPL-3.0-or-later), the decoder holds these libraries. Each licence is
named by its SPDX identifier, and its text is at https://spdx.org/licenses/ and in the library's source.

${librariesIn(configuration).map((line) => `  ${line}\n`).join("")}
FFmpeg was configured with:

${configuration.replace(/(.{1,100})( |$)/g, "  $1\n")}`;
}

/** The files of the `licences` folder. */
export async function noticeItems({ target, decoder, licences, contact }: NoticeFacts): Promise<Item[]> {
  const { version, configuration } = decoder;
  const notice = `NOTICES

This program is Bioscope (MIT licence). Its decoder holds FFmpeg and the libraries listed below, in a
build that is under the GNU General Public License, version 3 or later. You may copy and change the
program under that licence, whose text is in GPL-3.0.txt. It comes with ABSOLUTELY NO WARRANTY.
THIRD-PARTY.txt has the licences of its other parts.

These licences cover the software. Any videos, pages and programs beside it belong to their publisher.

WRITTEN OFFER OF SOURCE CODE

For at least three years after you received this copy, and for as long as it is supported, its publisher
will give anyone who has a copy the complete corresponding source code of this program, with that of every
part that is under the GPL, the LGPL or the MPL, for no more than the cost of providing it.

Write to: ${contact ?? "the publisher from whom this copy came"}

The decoder is the unchanged npm package ${target.decoderPackage} ${version}. Its source is published at

  https://github.com/seydx/node-av (version ${version})
  https://github.com/seydx/jellyfin-ffmpeg (FFmpeg, and the scripts that fetch and build its libraries)
${configuration ? decoderContents(configuration) : ""}`;
  const gpl = await Deno.readTextFile(new URL("./GPL-3.0.txt", import.meta.url));
  return Object.entries({ "NOTICES.txt": notice, "GPL-3.0.txt": gpl, "THIRD-PARTY.txt": licences })
    .map(([name, text]) => made(`licences/${name}`, "texts", text));
}
