import PostalMime, { type Email } from "postal-mime";
import { type Block, blocksIn } from "../../../protocol/audience/letter.ts";
import { isMailAddress } from "../../../protocol/audience/mail-address.ts";
import { decodeText } from "../../../platform/files/text.ts";

/** Mails inside mails. */
export const MAX_DEPTH = 5;
/** Sealed blocks in one mail. */
export const MAX_BLOCKS = 1000;
/** The line that names the writer of a mail forwarded as text, in the languages of common mail programs. */
const FORWARDED_FROM = /^[>\s*]{0,20}(?:From|Von|De|Da|Van|Fra|Från|Od|От|差出人|发件人) ?[:：](.{0,300})/gim;
const ADDRESS_IN_TEXT = /[^\s<>()[\]:;,"*]{1,64}@[^\s<>()[\]:;,"*]{1,190}/g;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&" };

/** A sealed block, with who is to get the reply. */
export interface Letter {
  readonly block: Block;
  readonly sender: string | undefined;
  readonly messageId: string | undefined;
}

function textOfHtml(html: string): string {
  return html.replace(/<\/?(?:br|p|div|tr|pre|blockquote)\b[^<>]*>/gi, "\n").replace(/<[^<>]*>/g, "")
    .replace(/&(#x?)?(\w{1,8});/gi, (_, hash: string | undefined, name: string) => {
      const code = hash ? parseInt(name, hash.length > 1 ? 16 : 10) : NaN;
      return code < 128 ? String.fromCharCode(code) : Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : " ";
    });
}

function forwardedFrom(text: string): string | undefined {
  const lines = [...text.matchAll(FORWARDED_FROM)].map(([, rest]) =>
    rest.match(ADDRESS_IN_TEXT)?.findLast(isMailAddress)
  );
  return lines.findLast(Boolean);
}

function counted<T>(blocks: T[]): T[] {
  if (blocks.length > MAX_BLOCKS) throw new Error(`it has more than ${MAX_BLOCKS} sealed blocks`);
  return blocks;
}

function lettersOf(text: string, { from, replyTo, messageId }: Partial<Email>): Letter[] {
  // Soft line breaks stay behind when a relay or an editor has lost the header that announced them.
  return counted(blocksIn(text.replace(/=(20|0D|0A|09|A0|C2)/g, " "))).map((block) => {
    const writer = forwardedFrom(block.before);
    return {
      block,
      sender: writer ?? replyTo?.[0]?.address ?? from?.address,
      messageId: writer ? undefined : messageId,
    };
  });
}

/** The sealed blocks in a mail: in its text, its HTML, and its attached mails and texts. The same one may recur. */
export async function lettersIn(raw: Uint8Array, depth = 0, outer: Partial<Email> = {}): Promise<Letter[]> {
  if (depth > MAX_DEPTH) throw new Error(`it has mails inside mails, more than ${MAX_DEPTH} deep`);
  const parsed = await PostalMime.parse(raw, { forceRfc822Attachments: true });
  // A saved draft, sent as an attachment, names no sender.
  const mail = parsed.from?.address
    ? parsed
    : { ...parsed, from: outer.from, replyTo: outer.replyTo, messageId: outer.messageId };
  const letters = [mail.text ?? "", textOfHtml(mail.html ?? "")].flatMap((text) => lettersOf(text, mail));
  for (const { mimeType, filename, content } of mail.attachments) {
    const bytes = new Uint8Array(content as ArrayBuffer);
    counted(letters);
    if (mimeType === "message/rfc822" || /\.eml$/i.test(filename ?? "")) {
      letters.push(...await lettersIn(bytes, depth + 1, mail));
    } else if (mimeType.startsWith("text/") || /\.txt$/i.test(filename ?? "")) {
      const { text } = await decodeText(bytes);
      letters.push(...lettersOf(mimeType === "text/html" ? textOfHtml(text) : text, mail));
    }
  }
  // Text that was copied out of a mail has no headers, and its first lines are taken for some.
  return letters.length > 0 ? counted(letters) : lettersOf(new TextDecoder().decode(raw), mail);
}
