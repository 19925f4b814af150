import { deepStrictEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { HostSession, pressKey, ScreenRecord } from "../../screens/mod.ts";
import { MAX_RECORD_BYTES, MAX_SUBNEGOTIATION_BYTES } from "../../screens/tn3270/telnet.ts";
import { mustRun, tempFolder, until } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { at, bytes, ebcdic, framed, hostShowing, LOGON, page, startHost } from "./host.ts";

const titled = (text) =>
  class extends ScreenRecord {
    constructor() {
      super({ rows: 24, columns: 80, fields: [{ row: 1, column: 2, length: 1919, protected: true, text }] });
    }
  };
const [Menu, Denied] = [titled("MENU"), titled("DENIED")];

/** Defines a test that has a session at a host's first screen. */
function sessionTest(name, body, first = LOGON) {
  Deno.test(name, async () => {
    await using host = await hostShowing(first);
    using session = await HostSession.connect(host.address);
    await body(session, await host.peer);
  });
}

sessionTest("send gives only what changed, and resolves when the keyboard unlocks", async (session, peer) => {
  const { screen } = session;
  screen.field(3).setText("ADA");
  const next = session.send(screen, "pf13", { expect: [Denied, Menu] });
  equal(await peer.record(), "c1c1d7" + "11c1d7c1c4c1");
  await peer.send(page("WAIT", "c1"));
  await peer.sync();
  deepStrictEqual([session.locked, session.screen.field(1).text], [true, "WAIT"]);
  await rejects(session.send(session.screen), { code: "keyboard-locked" });
  await peer.send(page("MENU"));
  ok(await next instanceof Menu);
  equal(screen.field(3).text, "ADA");
});

sessionTest("an unexpected screen is refused, and stays to be looked at", async (session, peer) => {
  peer.record().then(() => peer.send(page("OOPS")));
  await rejects(session.send(session.screen, "enter", { expect: [Menu] }), { code: "wrong-screen", message: /"OOPS"/ });
  equal(session.screen.field(1).text, "OOPS");
});

sessionTest("waitFor lets other screens pass, and says what it saw when time is up", async (session, peer) => {
  await rejects(session.waitFor([Menu], { timeoutSeconds: 0.01 }), { code: "timeout", message: /field 1 .* holds 79/ });
  const waiting = session.waitFor([Menu]);
  await peer.send(page("OTHER"));
  await peer.sync();
  await peer.send(page("MENU"));
  ok(await waiting instanceof Menu);
  equal(await session.waitFor((screen) => screen.rows[0].includes("MENU")), session.screen);
});

sessionTest("a time-out or an abort leaves the session usable", async (session, peer) => {
  await rejects(session.send(session.screen, "enter", { timeoutSeconds: 0.01 }), { code: "timeout" });
  session.reset();
  const stop = new AbortController();
  const sending = session.send(session.screen, "pa1", { signal: stop.signal });
  stop.abort(new Error("enough"));
  await rejects(sending, /enough/);
  await peer.send(page("MENU"));
  await session.waitFor([Menu]);
  await rejects(session.send(session.screen, "pa2", { signal: stop.signal }), /enough/);
  equal(await peer.sync(), "7dc1d7ffef" + "6cffef");
});

sessionTest("closing rejects what waits", async (session) => {
  const sending = session.send(session.screen);
  session.close();
  await rejects(sending, { code: "closed" });
  await rejects(session.send(session.screen), { code: "closed" });
});

sessionTest(
  "a character that the code page lacks is named, unless it is hidden, and nothing is sent",
  async (session, peer) => {
    const screen = session.screen.clone();
    screen.field(3).setText("5€");
    await rejects(session.send(screen), { code: "invalid-character", message: /cp037 lacks "€" \(U\+20AC\).*field 3/ });
    throws(() => session.type("Ω"), /"Ω"/);
    screen.field(3).setText("e\u0301");
    screen.field(6).setText("€");
    await rejects(session.send(screen), ({ message }) => /hidden/.test(message) && !/€|20AC/.test(message));
    equal(await peer.sync(), "");
    screen.field(6).setText("");
    session.send(screen).catch(() => {});
    equal(await peer.record(), "7dc1d7" + "11c1d751" + "11c26b");
  },
);

sessionTest("a record of an earlier screen is not sent to a later one", async (session, peer) => {
  const logon = session.screen;
  logon.field(6).setText("SECRET");
  await peer.send("f5c3 1d40");
  await peer.sync();
  await rejects(session.send(logon), { code: "wrong-screen" });
  equal(await peer.sync(), "");
});

sessionTest("what is being typed outlives the host's update of another field", async (session, peer) => {
  session.type("AD");
  await peer.send("f1c2", at(1), ebcdic("12:00  "));
  await peer.sync();
  session.type("A");
  deepStrictEqual([session.screen.field(1).text.trim(), session.screen.field(3).text], ["12:00", "ADA"]);
  await peer.send("f6");
  equal(await peer.record(), "60c15a" + "11c1d7c1c4c1");
});

sessionTest("Erase Input takes back a field that the host had marked modified", async (session, peer) => {
  pressKey(session.screen, "eraseInput");
  session.send(session.screen).catch(() => {});
  equal(await peer.record(), "7d40c1");
}, bytes("f5c2 1dc1", ebcdic("OLD")));

sessionTest("every attribute of a field and of its characters reaches the record", (session) => {
  const { text, styles, ...field } = session.screen.field(1).toJSON();
  deepStrictEqual(field, {
    name: undefined,
    label: undefined,
    attributePosition: 1918,
    position: 1919,
    length: 1919,
    protected: false,
    numeric: true,
    display: "intense",
    modified: true,
    foreground: "red",
    background: "blue",
    highlight: "blink",
    penSelectable: true,
    outline: ["under", "left"],
    mandatoryFill: true,
    mandatoryEntry: false,
    trigger: true,
    transparency: "opaque",
  });
  equal(text, "12┌");
  deepStrictEqual(session.screen.field(1).styleAt(1), {
    foreground: "yellow",
    background: "blue",
    highlight: "reverse",
  });
  deepStrictEqual(styles.map(({ offset, graphic }) => [offset, graphic]), [[1, false], [2, true]]);
}, bytes("f5c2 11077e 2907 c0d9 42f2 45f1 41f1 c209 c105 46ff f1 2842f6 2841f2 f2 08c5"));

sessionTest(
  "the screen id follows the layout and fixed text, and not what is typed or hidden",
  async (session, peer) => {
    const idAfter = async (...write) => (await peer.send(LOGON, write), await peer.sync(), session.screen.id);
    const { id } = session.screen;
    equal(await idAfter(at(87), ebcdic("ADA"), at(171), ebcdic("PIN")), id);
    ok(await idAfter(at(1), ebcdic("X")) !== id);
    ok(await idAfter(at(500), "1d60") !== id);
  },
);

sessionTest("a query is answered with replies that fill the record and that the summary lists", async (_, peer) => {
  const ask = async (query) => {
    await peer.send(query);
    const reply = bytes((await peer.record()).replaceAll("ffff", "ff"));
    const parts = new Map();
    let offset = 1;
    for (; offset < reply.length; offset += reply.readUint16BE(offset)) {
      parts.set(reply[offset + 3], reply.subarray(offset + 4, offset + reply.readUint16BE(offset)));
    }
    deepStrictEqual([reply[0], offset], [0x88, reply.length]);
    return parts;
  };
  const all = await ask("f3 0005 01 ff 02");
  deepStrictEqual([...all.get(0x80)], [...all.keys()]);
  equal(all.get(0x81).toString("hex", 2, 6), "00500018");
  equal(all.get(0x85).toString("hex", 12, 16), "02b90025");
  deepStrictEqual([...(await ask("11 0000 01 ff 03 00 86 99")).keys()], [0x86]);
  deepStrictEqual([...(await ask("f3 0007 01 ff 03 00 99")).keys()], [0xff]);
});

sessionTest("a write inside a structured field shows, and rings the bell", async (session, peer) => {
  let rung = 0;
  session.addEventListener("alarm", () => rung++);
  await peer.send("f3 0004 d0 00", "0004 03 00", "0000 40 00", page("MENU", "c6"));
  await session.waitFor([Menu]);
  equal(rung, 1);
});

for (const bad of ["110780 c2", "3c0780c2 c2", "120780 c2", "11", "1140", "08", "2842", "3c4045"]) {
  sessionTest(`the bad order ${bad} abandons its write, and the session goes on`, async (session, peer) => {
    peer.record().then(() => peer.send("f5c3 c1", bad));
    equal((await session.send(session.screen)).rows[0].trim(), "A");
    peer.record().then(() => peer.send(page("MENU")));
    ok(await session.send(session.screen, "enter", { expect: [Menu] }));
  });
}

sessionTest("a wait that a bad command leaves unanswered names it", async (session, peer) => {
  const sending = session.send(session.screen, "enter", { timeoutSeconds: 0.5 });
  await peer.send("99c3");
  await rejects(sending, { code: "timeout", message: /0x99/ });
  await peer.send(page("MENU"));
  await session.waitFor([Menu]);
});

const BAD = {
  "a subnegotiation with no end": [bytes("fffa18 ffef"), "malformed-stream", /subnegotiation/],
  "a record beyond the limit": [bytes("f5c3", Buffer.alloc(MAX_RECORD_BYTES - 1, 0x40)), "too-large", /262144/],
  "a subnegotiation beyond the limit": [bytes("fffa", Buffer.alloc(MAX_SUBNEGOTIATION_BYTES + 1)), "too-large", /1024/],
  "a connection dropped in a record": [bytes("f5c3 c1c2"), "disconnected", /middle of a record/],
  "a connection dropped before the answer": [bytes(), "disconnected", /closed the connection/],
};
for (const [what, [stream, code, message]] of Object.entries(BAD)) {
  sessionTest(`${what} is a typed error, and leaves the last whole screen`, async (session, peer) => {
    const before = session.screen.clone();
    peer.record().then(() => peer.socket.end(stream));
    await rejects(session.send(session.screen), { name: "ScreenError", code, message });
    ok(session.screen.equals(before));
    equal((await session.closed).code, code);
  });
}

sessionTest("a host that answers and hangs up has answered", async (session, peer) => {
  peer.record().then(() => peer.socket.end(framed(page("MENU"))));
  ok(await session.send(session.screen, "pf3", { expect: [Menu], settleSeconds: 600 }));
});

Deno.test("a host that is silent, or no 3270 host, or not there, is told apart", async () => {
  let address;
  {
    await using silent = await startHost(() => {});
    await rejects(HostSession.connect(address = silent.address, { timeoutSeconds: 0.3 }), {
      code: "timeout",
      kind: "input",
    });
    await using shell = await startHost((peer) => peer.socket.end("\x1b]0;x\x07login: "));
    await rejects(HostSession.connect(shell.address), /did not start a 3270 session, and said "]0;x login:"/);
  }
  await rejects(HostSession.connect(address), { code: "unreachable", message: /nothing listens/ });
});

Deno.test("wrong options are refused before any connection", async () => {
  await using host = await hostShowing(LOGON);
  const wrong = [{ model: "3279-6" }, { codePage: "utf-8" }, { lu: "A B" }, { timeoutSeconds: 0 }, {
    settleSeconds: NaN,
  }];
  for (const options of wrong) await rejects(HostSession.connect(host.address, options), { code: "invalid-option" });
  for (const address of ["", "127.0.0.1:70000", "127.0.0.1:x"]) {
    await rejects(HostSession.connect(address), { code: "invalid-option" });
  }
  using session = await HostSession.connect(`tn3270://LU1@${host.address}`, {
    model: "IBM-3278-5-E",
    codePage: "IBM-1047",
  });
  equal((await host.peer).terminalType, "IBM-3278-5-E@LU1");
  await rejects(session.send(session.screen, "pf25"), { code: "invalid-option" });
});

Deno.test("two hundred sessions run at once, each with its own screen", async () => {
  await using host = await startHost(async (peer) => {
    await peer.tn3270();
    await peer.send(LOGON);
    await peer.send("f5c3", (await peer.record()).slice(12));
  });
  using all = new DisposableStack();
  const sessions = await Promise.all(
    Array.from({ length: 200 }, async () => all.use(await HostSession.connect(host.address))),
  );
  const answers = await Promise.all(
    sessions.map((session, index) => (session.type(`U${index}`), session.send(session.screen))),
  );
  answers.forEach((screen, index) => equal(screen.rows[0].trim(), `U${index}`));
});

testWith(["openssl"], "TLS verifies the host's certificate and name unless told not to", async () => {
  using folder = tempFolder();
  const identity = async (name) => {
    await mustRun([
      ..."openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test".split(" "),
      ...["-addext", `subjectAltName=${name}`, "-keyout", folder.file("key"), "-out", folder.file("cert")],
    ]);
    return { key: Deno.readTextFileSync(folder.file("key")), cert: Deno.readTextFileSync(folder.file("cert")) };
  };
  const [right, wrong] = [await identity("IP:127.0.0.1"), await identity("DNS:other.invalid")];
  const greet = (peer) => peer.tn3270().then(() => peer.send(LOGON));
  const title = async (host, tls) => {
    using session = await HostSession.connect(host.address, { tls });
    return session.screen.field(1).text;
  };
  await using host = await startHost(greet, right);
  await using impostor = await startHost(greet, wrong);
  await using strict = await startHost(greet, { ...right, requestCert: true, ca: wrong.cert });
  await using plain = await startHost((peer) => peer.write("fffd18 fffd19"));
  equal(await title(host, { ca: right.cert }), "WELCOME");
  equal(await title(impostor, { verify: false }), "WELCOME");
  equal(await title(strict, { ca: right.cert, ...wrong }), "WELCOME");
  for (const [to, tls] of [[host, true], [host, { ca: wrong.cert }], [impostor, { ca: wrong.cert }], [plain, true]]) {
    await rejects(title(to, tls), { code: "tls" });
  }
});

Deno.test("a host that asks and never reads cannot make replies pile up", async () => {
  await using host = await hostShowing(LOGON);
  using session = await HostSession.connect(host.address);
  const peer = await host.peer;
  let [changes, seen] = [0, -1];
  session.addEventListener("change", () => changes++);
  peer.socket.pause();
  // The replies would be 38 MB, far more than sockets hold.
  peer.write(Buffer.alloc(2_000_000, framed("f2", Buffer.alloc(97))), framed(page("MENU")));
  await until(() => changes > 0 && seen === (seen = changes), "the session to stop reading");
  match(session.screen.rows[0], /WELCOME/);
});
