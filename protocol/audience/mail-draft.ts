import { utf8 } from "../../engine/util/bytes.ts";
import { isMailAddress } from "./mail-address.ts";

/** A plain-text mail that has yet to be sent. An address or id that is not well formed is left out. */
export interface MailDraft {
  readonly to?: string;
  readonly from?: string;
  readonly subject: string;
  /** The Message-ID of the mail that it answers. */
  readonly inReplyTo?: string;
  readonly body: string;
}

/** So many characters fit in an encoded word of at most 75 (RFC 2047). */
const WORD = /.{1,11}/gsu;
/** A line may have 998 bytes (RFC 5322). Longer runs without a space are cut. */
const BODY_LINE = /(?:.{1,76}(?= |$)|\S{1,240}) ?|^$/gmu;

const oneLine = (text: string): string => text.toWellFormed().replace(/[\s\p{Cc}]+/gu, " ").trim();

function headerText(text: string): string {
  const line = oneLine(text);
  if (/^[ -~]{0,200}$/.test(line) && !line.includes("=?")) return line;
  return line.match(WORD)!.map((word) => `=?UTF-8?B?${utf8(word).toBase64()}?=`).join("\r\n ");
}

/** The draft as an .eml file, which mail programs open ready to send. */
export function toEml({ to = "", from = "", subject, inReplyTo = "", body }: MailDraft, now: number): string {
  const headers = {
    From: isMailAddress(from) && from,
    To: isMailAddress(to) && to,
    Subject: headerText(subject),
    Date: new Date(now).toUTCString().replace("GMT", "+0000"),
    "In-Reply-To": /^<[!-;=?-~]{1,250}>$/.test(inReplyTo) && inReplyTo,
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=utf-8",
    "Content-Transfer-Encoding": "8bit",
    "X-Unsent": "1",
  };
  const lines = body.replace(/\r\n?/g, "\n").replace(/(?!\n)\p{Cc}/gu, " ").match(BODY_LINE) ?? [];
  const head = Object.entries(headers).flatMap(([name, value]) => value ? `${name}: ${value}` : []);
  return [...head, "", ...lines.map((line) => line.trimEnd()), ""].join("\r\n");
}

/** The draft as a mailto address (RFC 6068). */
export function toMailto({ to = "", subject, body }: MailDraft): string {
  const address = encodeURIComponent(isMailAddress(to) ? to : "").replace("%40", "@");
  const text = encodeURIComponent(body.replaceAll("\n", "\r\n"));
  return `mailto:${address}?subject=${encodeURIComponent(oneLine(subject))}&body=${text}`;
}
