// Answers as text in a mail. Only letters and digits count in it, so it survives re-wrapping, quoting and letter case.
import { BioscopeError } from "../../engine/errors.ts";
import { openSealed, sealTo } from "../../engine/reel/key-pairs.ts";
import { fromHex, toHex } from "../../engine/util/bytes.ts";
import type { Submission } from "./messages.ts";

const VERSION = 1;
const BEGIN = "BIOSCOPE ANSWERS BEGIN";
const END = "BIOSCOPE ANSWERS END";
const LINE = /.{1,60}/g;
/** Hex digits of the version and the reel's id, which come before the sealed box. */
const HEAD_DIGITS = 2 + 32;

const purposeFor = (reelId: string): string => `answers ${VERSION} ${reelId}`;
const spaced = (marker: string): string => [...marker.replaceAll(" ", "")].join("[^a-z0-9]{0,40}");

/** The body of a mail that only the reel's publisher can read. */
export function writeLetter({ reel, ...sealed }: Submission, inbox: Uint8Array): string {
  const box = sealTo(inbox, new TextEncoder().encode(JSON.stringify(sealed)), purposeFor(reel));
  const digits = toHex(Uint8Array.of(VERSION)) + reel + toHex(box);
  return ["My answers are sealed below. Only you can read them.", "", BEGIN, ...digits.match(LINE)!, END, ""].join(
    "\n",
  );
}

/** A sealed block in a mail's text. */
export interface Block {
  /** The text between the block before, if any, and this one. */
  readonly before: string;
  readonly digits: string;
  /** False if its end is missing. */
  readonly ends: boolean;
}

/** Finds every block, whole or not. */
export function blocksIn(text: string): Block[] {
  // Some programs quote with the writer's initials, as in "AB> ".
  const pieces = text.replace(/^[ \t]{0,8}[a-z]{1,4}>/gim, ">").split(new RegExp(spaced(BEGIN), "i"));
  const end = new RegExp(spaced(END), "i");
  return pieces.slice(1).map((piece, index) => {
    const length = piece.search(end);
    const digits = (length < 0 ? piece : piece.slice(0, length)).replace(/[^a-z0-9]/gi, "").toLowerCase();
    return { before: pieces[index], digits, ends: length >= 0 };
  });
}

/** Opens a block with the key that `inboxKeyOf` gives for its reel. What is inside has yet to be checked. */
export async function openLetter(
  { digits, ends }: Block,
  inboxKeyOf: (reelId: string) => Promise<Uint8Array>,
): Promise<unknown> {
  const damaged = (why: string): BioscopeError => new BioscopeError("input", "letter-damaged", `Its answers ${why}.`);
  if (!ends) throw damaged("are cut short");
  const version = /^[0-9a-f]{2}/.test(digits) ? parseInt(digits.slice(0, 2), 16) : 0;
  if (version > VERSION) throw damaged(`are of version ${version}, which needs a newer Bioscope, or were changed`);
  const isWhole = digits.length > HEAD_DIGITS && digits.length % 2 === 0 && !/[^0-9a-f]/.test(digits);
  if (version !== VERSION || !isWhole) throw damaged("were changed on the way");
  const reel = digits.slice(2, HEAD_DIGITS);
  const clear = openSealed(await inboxKeyOf(reel), fromHex(digits.slice(HEAD_DIGITS)), purposeFor(reel));
  if (!clear) throw damaged("were changed on the way");
  try {
    return { ...JSON.parse(new TextDecoder().decode(clear)), reel };
  } catch {
    throw damaged("were not written by a player");
  }
}
