import { deepEqual, equal, ok } from "node:assert/strict";
import * as fc from "fast-check";
import PostalMime from "postal-mime";
import { toEml, toMailto } from "../../protocol/audience/mail-draft.ts";
import { runs } from "../support/fuzz.ts";

const HEADERS = /^(from|to|subject|date|in-reply-to|mime-version|content-type|content-transfer-encoding|x-unsent)$/;
const piece = fc.constantFrom(
  "a@b.example",
  "\r\nBcc: c@d.example",
  "\n\n",
  ",",
  "=?utf-8?q?x?=",
  "<id@x>",
  "é😀",
  " ",
);
const text = fc.array(fc.oneof(piece, fc.string({ unit: "binary" })), { maxLength: 5 }).map((parts) => parts.join(""));
const words = (one) => one.toWellFormed().replace(/[\s\p{Cc}]+/gu, " ").trim();

Deno.test("no text can add a header or a recipient to a mail, and an independent parser reads it back", async () => {
  await fc.assert(
    fc.asyncProperty(fc.record({ to: text, from: text, subject: text, inReplyTo: text, body: text }), async (draft) => {
      const eml = toEml(draft, 0);
      const mail = await PostalMime.parse(eml);
      ok(mail.headers.every(({ key }) => HEADERS.test(key)));
      deepEqual(mail.to?.map(({ address }) => address) ?? [draft.to], [draft.to]);
      equal(words(mail.subject ?? ""), words(draft.subject));
      equal(words(mail.text ?? ""), words(draft.body));
    }),
    runs(500, 4),
  );
});

Deno.test("no line of a mail is longer than relays allow", () => {
  const eml = toEml({ subject: "😀".repeat(500), body: `${"😀".repeat(3000)} ${"word ".repeat(900)}` }, 0);
  ok(eml.split("\r\n").every((line) => new TextEncoder().encode(line).length <= 998));
});

Deno.test("a mailto address has one recipient, a subject and a body", () => {
  const url = new URL(toMailto({ to: "a+b@c.example", subject: "x&bcc=d@e.example", body: "one\ntwo" }));
  equal(decodeURIComponent(url.pathname), "a+b@c.example");
  deepEqual([...url.searchParams], [["subject", "x&bcc=d@e.example"], ["body", "one\r\ntwo"]]);
});
