import { deepEqual, equal, match, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import PostalMime from "postal-mime";
import { writeLetter } from "../../../protocol/audience/letter.ts";
import { randomId } from "../../../protocol/audience/messages.ts";
import { Reel } from "../../../mod.ts";
import { importMail } from "../../../server/audience/mail/import.ts";
import { MAX_BLOCKS, MAX_DEPTH } from "../../../server/audience/mail/letters.ts";
import { mailsIn, MAX_MAIL_BYTES } from "../../../server/audience/mail/mailbox.ts";
import { audienceServer, TEACH, TEACHER } from "../../support/audience.ts";
import { bioscope } from "../../support/run.ts";
import { freshDatabase, testOnBoth } from "../../support/server.ts";
import { runs } from "../../support/fuzz.ts";

const VIEWER = "viewer@home.example";
const OFFICE = "office@publisher.example";
const SEPARATOR = "From MAILER-DAEMON Mon Jan  7 10:00:00 2030\n";

const wrap = (text, width) => text.replace(new RegExp(`.{${width}}(?=.)`, "g"), "$&\n");
const escapeHtml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const ENCODINGS = {
  "8bit": (text) => text,
  base64: (text) => wrap(Buffer.from(text).toString("base64"), 76),
  "quoted-printable": (text) =>
    Buffer.from(text).toString("latin1")
      .replace(/[=\x80-\xff]| $/gm, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase()}`)
      .replace(/(?:=..|.){40}(?=.)/g, "$&=\n"),
};
const part = (type, text, encoding = "8bit") =>
  `Content-Type: ${type}; charset=utf-8\nContent-Transfer-Encoding: ${encoding}\n\n${ENCODINGS[encoding](text)}\n`;
function multipart(kind, ...parts) {
  const boundary = `part${parts.join("").length}`;
  const inside = parts.map((one) => `--${boundary}\n${one}`).join("");
  return `Content-Type: multipart/${kind}; boundary="${boundary}"\n\n${inside}--${boundary}--\n`;
}
const mail = (from, content) =>
  `From: =?UTF-8?Q?Zo=C3=AB?= <${from}>\nMessage-ID: <1@x>\nMIME-Version: 1.0\n${content}`;
const plain = (text) => mail(VIEWER, part("text/plain", text));
const attached = (inner) => mail(OFFICE, multipart("mixed", part("text/plain", "See."), part("message/rfc822", inner)));

/** What an editor does to a mail's text. */
const EDITS = {
  rewrapped: (text) => wrap(text.replaceAll("\n", " "), 37),
  oneLine: (text) => text.replaceAll("\n", " "),
  flowed: (text) => text.replaceAll("\n", " \n"),
  doubleSpaced: (text) => text.replaceAll("\n", "\n\n"),
  quoted: (text) => `On Monday, somebody wrote:\n${text.replace(/^/gm, "> ")}`,
  initials: (text) => text.replace(/^/gm, " ZO> "),
  capitals: (text) => text.toUpperCase(),
  hardSpaces: (text) => text.replaceAll(" ", "\u00a0"),
  signed: (text) => `Hello,\nFrom here on, my answers.\n${text}\n-- \nSent from my phone`,
};
/** How a mail program writes it out. */
const BODIES = {
  text: (text, encoding) => part("text/plain", text, encoding),
  webmail: (text, encoding) =>
    part("text/html", escapeHtml(text).replace(/.*/g, "<div dir=ltr>$&</div>").replace(/\w{30}/g, "$&<wbr>"), encoding),
  wordProcessor: (text, encoding) =>
    part(
      "text/html",
      "<html><head><style><!-- p {margin:0} --></style></head><body>" +
        escapeHtml(text).replace(/.+/g, (line) =>
          `<p class=MsoNormal><span\nlang=EN>${line.replaceAll(" ", "&nbsp;")}<o:p></o:p></span></p>` +
          "<!--[if !supportEmptyParas]>&#160;<![endif]-->"),
      encoding,
    ),
  both: (text, encoding) => multipart("alternative", BODIES.text(text, encoding), BODIES.webmail(text, encoding)),
  file: (text) =>
    multipart("mixed", part("text/plain", ""), part('application/octet-stream; name="a.txt"', text, "base64")),
};
/** How it reaches the publisher. */
const ROUTES = {
  direct: (write, text) => mail(VIEWER, write(text)),
  attached: (write, text) => attached(mail(VIEWER, write(text))),
  inline: (write, text) =>
    mail(OFFICE, write(`--- Forwarded message ---\nFrom: Zoë <${VIEWER}>\nTo: ${OFFICE}\n\n${text}`)),
  savedDraft: (write, text) =>
    mail(VIEWER, multipart("mixed", part('application/octet-stream; name="answers.eml"', write(text), "base64"))),
};
/** How it is saved. */
const FILES = {
  unix: (text) => Buffer.from(text),
  windows: (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  utf16: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  mbox: (text) => Buffer.from(`${SEPARATOR}${text.replace(/^>*From /gm, ">$&")}\n`),
  emlx: (text) => Buffer.from(`${text.length}   \n${text}<?xml version="1.0"?><plist/>`),
};

function* pieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function postOffice(database) {
  const server = await audienceServer(database);
  await using reel = await Reel.open(server.reel.data);
  const replies = [];
  return {
    ...server,
    replies,
    letter: (answers = TEACHER, more = {}) =>
      writeLetter({ reel: reel.id, viewer: randomId(), revision: 1, answers, ...more }, reel.inbox),
    async take(file, size = 65536) {
      const results = [];
      for await (const one of mailsIn(pieces(Buffer.from(file), size), "file")) {
        const options = { onReply: (reply) => replies.push(reply) };
        results.push(...one.problem ? [one] : await importMail(server.store, one.bytes, options));
      }
      return results.map(({ status, problem }) => problem ?? status);
    },
  };
}

function testOffice(name, fn) {
  Deno.test(name, async () => {
    using database = await freshDatabase("sqlite");
    await using office = await postOffice(database);
    await fn(office, database);
  });
}

testOffice("answers survive mail programs, count once, and the reply goes to their writer", async (office) => {
  const keyOf = (table) => fc.constantFrom(...Object.keys(table));
  const edits = fc.uniqueArray(keyOf(EDITS), { maxLength: 2 });
  const delivery = fc.tuple(
    edits,
    keyOf(BODIES),
    keyOf(ENCODINGS),
    keyOf(ROUTES),
    keyOf(FILES),
    fc.integer({ min: 1, max: 999 }),
  );
  await fc.assert(
    fc.asyncProperty(delivery, async ([edits, body, encoding, route, file, size]) => {
      const letter = office.letter();
      // Initials count as a quote only at the start of a line.
      const ordered = edits.toSorted((a, b) => (a === "initials") - (b === "initials"));
      const text = ordered.reduce((so, edit) => EDITS[edit](so), letter);
      const bytes = FILES[file](ROUTES[route]((one) => BODIES[body](one, encoding), text));
      deepEqual(await office.take(bytes, size), ["new"]);
      deepEqual(await office.take(plain(letter)), ["known"]);
      deepEqual(office.replies.splice(0).map(({ to }) => to), [VIEWER]);
    }),
    runs(250, 7),
  );
});

testOffice("a mail with a changed byte gives the true answers or none, and never a failure", async (office) => {
  const whole = Buffer.from(attached(mail(VIEWER, BODIES.both(office.letter(), "quoted-printable"))));
  const change = fc.tuple(fc.nat(whole.length - 1), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(fc.array(change, { maxLength: 8 }), fc.nat(whole.length), async (changes, cut) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of changes) bytes[at] = value;
      await office.take(bytes.subarray(0, whole.length - cut));
    }),
    runs(300, 8),
  );
  deepEqual((await office.exported("answers")).map(({ answers }) => answers), [TEACHER]);
});

Deno.test("a mailbox splits into the same mails wherever its reads end", async () => {
  const line = fc.constantFrom("text\n", "From here on\n", ">From a 1:00\n", "\n", "é\r\n", `${"x".repeat(600)}\n`);
  const mails = fc.array(fc.array(line).map((lines) => `Subject: s\n\n${lines.join("")}`), { minLength: 1 });
  const separator = fc.constantFrom(SEPARATOR, "From - Mon Jan 07 10:00:00 2030\r\n", "From \n");
  await fc.assert(
    fc.asyncProperty(mails, separator, fc.integer({ min: 1, max: 700 }), async (texts, between, size) => {
      const file = Buffer.from(texts.map((text) => between + text).join(""));
      const found = await Array.fromAsync(mailsIn(pieces(file, size), "box"));
      deepEqual(found.map(({ bytes }) => Buffer.from(bytes).toString()), texts);
    }),
    runs(200, 9),
  );
});

testOffice("a mail beyond a limit is reported, and the next goes in", async (office) => {
  const nested = (depth) =>
    depth === 0 ? mail(VIEWER, BODIES.text(office.letter(), "base64")) : attached(nested(depth - 1));
  const huge = plain(`${"x".repeat(1023)}\n`.repeat(MAX_MAIL_BYTES / 1024));
  const many = plain(office.letter().repeat(MAX_BLOCKS + 1));
  const box = [huge, nested(MAX_DEPTH + 1), many, nested(MAX_DEPTH)].map((one) => SEPARATOR + one).join("");
  match((await office.take(box)).join("\n"), /^It is larger than.*\n.*more than 5 deep.*\n.*more than 1000.*\nnew$/);
  match((await office.take(Buffer.from("d0cf11e0a1b11ae1", "hex")))[0], /Outlook's own format/);
});

testOffice("each letter in a mail is accounted for, also the one that is cut short", async (office) => {
  const cut = office.letter().slice(0, 300);
  deepEqual(await office.take(plain(`${cut}\n${office.letter()}`)), ["new", "Its answers are cut short."]);
  // A whole copy makes up for it.
  const letter = office.letter();
  deepEqual(await office.take(plain(`${letter}\n${letter.slice(0, 300)}`)), ["new"]);
});

testOffice("newer answers replace older ones in either order, and erased ones stay away", async (office) => {
  const viewer = randomId();
  const [older, newer] = [TEACHER, { role: "other" }].map((one, revision) =>
    plain(office.letter(one, { viewer, revision }))
  );
  deepEqual([await office.take(newer), await office.take(older)], [["new"], ["known"]]);
  deepEqual((await office.exported("answers")).map(({ answers }) => answers), [{ role: "other" }]);
  await office.post("erase", { viewer });
  deepEqual([await office.take(newer), await office.exported("answers")], [["erased"], []]);
});

testOnBoth("import-mail reports each damaged mail, takes the rest, and replies once", async (database) => {
  await using office = await postOffice(database);
  const { folder, flags } = database;
  const good = office.letter();
  const mails = [
    office.letter().replace(/(.)(\nBIOSCOPE ANSWERS END)/, (_, last, end) => (last === "0" ? "1" : "0") + end),
    good,
    "Hello",
    office.letter({ role: "pirate" }),
    office.letter(TEACHER, { reel: randomId() }),
    good,
  ];
  Deno.mkdirSync(folder.file("mail/cur"), { recursive: true });
  Deno.writeTextFileSync(folder.file("mail/cur/Inbox"), mails.map((text) => SEPARATOR + plain(text)).join(""));
  const args = ["admin", "import-mail", folder.file("mail"), "--replies", folder.file("out"), ...flags];
  const { code, stdout, stderr } = await bioscope(args);
  equal(code, 1);
  match(stdout, /6 mails: 1 new, 1 already here, 3 damaged, 1 without answers. Replies written: 1/);
  match(stderr, /mail 1: Its answers were changed.*\n.*mail 3: It has no.*\n.*mail 4: .*role: Choose.*\n.*mail 5: /);

  const [{ name }, ...others] = Deno.readDirSync(folder.file("out"));
  const reply = await PostalMime.parse(Deno.readFileSync(folder.file("out", name)));
  deepEqual([reply.to[0].address, reply.inReplyTo, others], [VIEWER, "<1@x>", []]);
  await using reel = await Reel.open(office.reel.data);
  deepEqual(await reel.unlock(/^ +(\S+)$/m.exec(reply.text)[1]), [TEACH]);
  ok(reply.text.includes("Welcome, colleague."));
});
