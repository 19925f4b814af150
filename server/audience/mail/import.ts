import { openLetter } from "../../../protocol/audience/letter.ts";
import { type MailDraft, toEml } from "../../../protocol/audience/mail-draft.ts";
import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import { checked } from "../../checked.ts";
import type { StoredReel } from "../../reels.ts";
import type { Store } from "../../store.ts";
import { findProfile, keepAnswers, type Kept, questionsOf } from "../profiles.ts";
import { type Reward, rewardFor } from "../rewards.ts";
import { submissionShape } from "../shapes.ts";
import { type Letter, lettersIn } from "./letters.ts";

/** A reply, to be stored before the import goes on. The same answers always give the same `name`. */
export interface Reply {
  readonly name: string;
  readonly to: string | undefined;
  readonly eml: string;
}

/** How to import. */
export interface ImportOptions {
  /** Write replies that were written before, too. */
  readonly again?: boolean;
  onReply(reply: Reply): void;
}

/** What came of one set of answers in a mail, or why they could not be read. */
export type Imported = { readonly status: Kept["status"] } | { readonly status: "damaged"; readonly problem: string };

function replyTo({ sender, messageId }: Letter, reel: StoredReel, { messages, links, codes }: Reward): MailDraft {
  const body = [
    "Thank you for your answers.",
    ...messages,
    ...codes.map(({ title, code }) => `Your code for “${reel.titles[title - 1].name}”:\n\n    ${code}`),
    ...codes.length > 0 ? ["Start the player, press Y, and choose “Enter a code”."] : [],
    ...links.map(({ text, url }) => text === url ? url : `${text}:\n${url}`),
  ].join("\n\n");
  return {
    from: questionsOf(reel).email,
    to: sender,
    subject: `Your answers for ${reel.name}`,
    inReplyTo: messageId,
    body,
  };
}

async function importLetter(store: Store, letter: Letter, { again, onReply }: ImportOptions): Promise<Imported> {
  const opened = await openLetter(letter.block, async (id) => (await store.reels.require(id)).inboxKey);
  const submission = checked(submissionShape, opened);
  const kept = await keepAnswers(store, submission, "mail");
  const { status, reel, profile } = kept;
  const { queries } = store.database;
  const { revision } = submission;
  const isAnswered = ((await findProfile(queries, reel.id, profile))?.replied_revision ?? -1) >= revision;
  if (status === "erased" || (isAnswered && !again)) return { status };
  const reward = await rewardFor(store, kept);
  if (reward.codes.length + reward.messages.length + reward.links.length === 0) return { status };
  // The reply first: an import that is cut short here writes it again, and none is lost.
  const eml = toEml(replyTo(letter, reel, reward), store.now());
  onReply({ name: `reply-${profile.slice(0, 12)}-${revision}.eml`, to: letter.sender, eml });
  if (isAnswered) return { status };
  await queries.updateTable("profiles").set({ replied_revision: revision }).where("id", "=", profile)
    .where("reel_id", "=", reel.id).execute();
  return { status };
}

/** Takes in the answers in one mail. It gives nothing for a mail that has none. */
export async function importMail(store: Store, raw: Uint8Array, options: ImportOptions): Promise<Imported[]> {
  let letters: Letter[];
  try {
    letters = await lettersIn(raw);
  } catch (error) {
    return [{ status: "damaged", problem: `It cannot be read as a mail: ${messageOf(error)}.` }];
  }
  const good = new Map<string, Imported>();
  const bad = new Map<string, Imported>();
  // The head of a block, with its one-time key, tells the copies of one letter from another letter.
  const headOf = ({ block }: Letter): string => block.digits.slice(0, 48);
  for (const letter of letters) {
    if (good.has(headOf(letter))) continue;
    try {
      good.set(headOf(letter), await importLetter(store, letter, options));
    } catch (error) {
      if (!(error instanceof BioscopeError) || error.kind === "failed") throw error;
      bad.set(headOf(letter), { status: "damaged", problem: error.message });
    }
  }
  // A damaged copy does not matter where the mail has a whole one, as its HTML beside its text.
  const lost = [...bad].filter(([head]) => ![...good.keys()].some((whole) => whole.startsWith(head)));
  return [...good.values(), ...lost.map(([, result]) => result)];
}
