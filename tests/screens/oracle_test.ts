import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { array, assert, asyncProperty, constantFrom, integer, nat, oneof, record, string } from "fast-check";
import { HostSession, pressKey, ScreenError } from "../../screens/mod.ts";
import { testWith } from "../support/system.ts";
import { at, bytes, ebcdic, framed, LOGON, startHost } from "./host.ts";
import { shapeOf, startS3270 } from "./s3270.ts";
import { streams } from "./streams.ts";
import { runs } from "../support/fuzz.ts";

/** The adapter and s3270, each at a host of its own that does the same to both. */
async function pair(
  { model = "3279-2", codePage = "cp037", lu, negotiate = (peer) => peer.tn3270(), first = LOGON } = {},
) {
  const stack = new AsyncDisposableStack();
  const script = async (peer) => {
    await negotiate(peer);
    await peer.send(first);
  };
  const hosts = [stack.use(await startHost(script)), stack.use(await startHost(script))];
  const session = stack.use(await HostSession.connect(hosts[0].address, { model, codePage, lu }));
  const s3270 = stack.use(startS3270("-model", model, "-codepage", codePage, "-clear", "aidWait"));
  await s3270.run(`Connect(${lu ? `${lu}@` : ""}${hosts[1].address})`);
  const peers = await Promise.all(hosts.map((host) => host.peer));
  peers[1].mark = "fffc06";
  /** Sends records, and checks that both terminals have said the same since last time. */
  const send = async (...records) => {
    const [ours, theirs] = await Promise.all(peers.map((peer) => {
      peer.write(records.map((one) => framed(one)));
      return peer.sync();
    }));
    equal(ours, theirs);
    return ours;
  };
  const compare = async () => deepStrictEqual(shapeOf(session.screen), await s3270.screen());
  const key = async (name) => {
    session.send(session.screen, name).catch(() => {});
    await s3270.run(name.replace(/^(p[fa])(\d+)$/, "$1($2)"));
    return send();
  };
  return { session, s3270, peers, send, compare, key, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

for (const [model, positions] of [["3279-2", 1920], ["3279-3", 2560], ["3279-4", 3440], ["3279-5", 3564]]) {
  testWith(["s3270"], `random streams give s3270's rows, fields and answers to reads on a ${model}`, async () => {
    await using both = await pair({ model });
    await assert(
      asyncProperty(streams(positions), async (records) => {
        await both.send(...records);
        await both.compare();
        ok((await both.send("f2", "f6", "6e")).length > 1920 * 2);
      }),
      runs(25),
    );
  });
}

const ACTIONS = {
  tab: "Tab",
  backtab: "BackTab",
  home: "Home",
  newline: "Newline",
  left: "Left",
  right: "Right",
  up: "Up",
  down: "Down",
  delete: "Delete",
  backspace: "Erase",
  eraseToEnd: "EraseEOF",
};
const KEYS = [
  "enter",
  "enter",
  "enter",
  "clear",
  "pa1",
  "pa2",
  "pa3",
  ...Array.from({ length: 24 }, (_, n) => `pf${n + 1}`),
];

testWith(["s3270"], "the same typing and key send the bytes that s3270 sends", async () => {
  await using both = await pair({ model: "3279-4" });
  const { session, s3270 } = both;
  const step = oneof(
    { arbitrary: record({ text: string({ unit: constantFrom(..."0123 .-abcXYZé¢["), minLength: 1 }) }), weight: 3 },
    record({ text: string({ unit: constantFrom(..."0123456789"), minLength: 1 }), insert: constantFrom(true) }),
    { arbitrary: record({ edit: constantFrom("tab", "tab", ...Object.keys(ACTIONS)) }), weight: 4 },
    record({ cursor: nat(1919) }),
  );
  let typed = 0;
  await assert(
    asyncProperty(
      streams(3440),
      array(step, { size: "max", maxLength: 12 }),
      constantFrom(...KEYS),
      async (records, steps, key) => {
        await both.send(...records);
        for (const { text = "", insert, edit, cursor } of steps) {
          // s3270 takes Backspace for an error at the start of a field whose attribute is the screen's last position.
          if (edit === "backspace" && session.screen.cursorField.position === 0 && session.screen.formatted) continue;
          // It also loses a character when an insertion pushes one from the screen's end to its start.
          const [last, { rows, columns }] = [session.screen.fields.at(-1), session.screen.size];
          if (insert && !last.protected && last.position + last.length > rows * columns) continue;
          const actions = [];
          try {
            for (const character of text) {
              session.type(character, insert ? "insert" : "overtype");
              actions.push(`Key(U+${character.charCodeAt(0).toString(16).padStart(4, "0")})`);
              typed++;
            }
            if (edit) pressKey(session.screen, edit);
            if (edit) actions.push(`${ACTIONS[edit]}()`);
          } catch (error) {
            if (!(error instanceof ScreenError)) throw error;
          }
          if (cursor !== undefined) actions.push(`MoveCursor(${session.screen.cursor = cursor})`);
          await s3270.run(`Set(insertMode,${insert ?? false}) ${actions.join(" ")}`);
        }
        await both.compare();
        ok(await both.key(key));
      },
    ),
    runs(80),
  );
  ok(typed > 200, `only ${typed} characters went in`);
});

testWith(["s3270"], "fields filled by name send the bytes that s3270 sends", async () => {
  await using both = await pair();
  await assert(
    asyncProperty(
      array(string({ unit: constantFrom(..."aZ9 ß!"), maxLength: 7 }), { minLength: 2, maxLength: 2 }),
      async (texts) => {
        await both.send(LOGON);
        for (const [index, field] of both.session.screen.fields.filter((one) => !one.protected).entries()) {
          field.setText(texts[index]);
          await both.s3270.run(`MoveCursor(${field.position}) EraseEOF() String("${texts[index]}") Home()`);
        }
        await both.key("enter");
      },
    ),
    runs(15),
  );
});

testWith(["s3270"], "the extended and character reply modes answer as s3270 does", async () => {
  await using both = await pair();
  const screen = bytes(
    "f583 2903c0c142f241f4",
    ebcdic("AB"),
    "2842f5",
    ebcdic("C"),
    "2841f1 08c5 280000",
    ebcdic("D"),
    at(9),
    "1d60",
  );
  await assert(
    asyncProperty(integer({ min: 0, max: 2 }), async (mode) => {
      ok(await both.send(screen, bytes("f3 0007 09 00", mode, "4142"), "f2", "f6", "f3 0005 01 00 f6"));
    }),
    { ...runs(3), examples: [[0], [1], [2]] },
  );
});

for (
  const number of [
    "037",
    273,
    277,
    278,
    280,
    284,
    285,
    297,
    500,
    871,
    1047,
    1140,
    1141,
    1142,
    1143,
    1144,
    1145,
    1146,
    1147,
    1148,
    1149,
  ]
) {
  testWith(["s3270"], `code page ${number} reads as in s3270, and every character goes back as its byte`, async () => {
    const all = bytes(Array.from({ length: 191 }, (_, index) => 0x40 + index));
    await using both = await pair({ codePage: `cp${number}`, first: bytes("f5c3 1d40 13", all) });
    await both.send();
    await both.compare();
    const field = both.session.screen.field(1);
    field.setText([...field.text].reverse().join(""));
    both.session.send(both.session.screen).catch(() => {});
    equal(await both.peers[0].record(), `7d40c11140c1${all.reverse().toString("hex")}`);
  });
}

testWith(["s3270"], "the graphic set and the control codes read as in s3270", async () => {
  const all = Array.from({ length: 256 }, (_, code) => code);
  // s3270 shows the subscripts 2 and 3 as phonetic letters.
  const graphics = all.filter((code) => code !== 0xe2 && code !== 0xe3);
  const orders = [0x05, 0x08, 0x0e, 0x0f, 0x11, 0x12, 0x13, 0x1d, 0x28, 0x29, 0x2c, 0x3c];
  const controls = all.filter((code) => code < 0x40 && !orders.includes(code)).map((code) => [code, 0xc1]);
  await using both = await pair();
  await both.send(bytes("f5c3", controls, graphics.map((code) => [0x08, code]), "2843f1", graphics.slice(0x40, -1)));
  await both.compare();
});

testWith(["s3270"], "a TN3270E session says what s3270 says, byte for byte, from the first option on", async () => {
  const header = (type, wish = 0, sequence = "0000") => bytes(type, 0, wish, sequence);
  const bind = (sizes) =>
    bytes(header(3), "31010303b1903080 0000 87f8 0000 0280 00000000", sizes, "00 0003", ebcdic("TSO"));
  await using both = await pair({
    model: "3279-4",
    lu: "POOL1",
    negotiate: (peer) => peer.tn3270e(),
    first: bytes(header(7), ebcdic("NETWORK"), 0x15, ebcdic("APPL:")),
  });
  await both.send();
  both.session.type("TSO");
  await both.s3270.run("String(TSO)");
  equal(await both.key("enter"), "0700000000e3e2d6ffef");
  equal(
    await both.send(bind("1850 2050 7f"), bytes(header(0, 2, "01ff"), 0x7e, LOGON.subarray(1))),
    "02000001ffff00ffef",
  );
  await both.compare();
  equal(both.session.screen.size.rows, 32);
  both.session.type("ADA");
  await both.s3270.run("String(ADA)");
  await both.key("pf3");
  await both.send(bytes(header(0, 1, "0200"), "f1c2"), bytes(header(0, 2, "0201"), "f6"));
  await both.key("clear");
  await both.send(bytes(header(4), 1), bind("0000 0000 02"), bytes(header(0), 0x7e, LOGON.subarray(1)));
  await both.compare();
  const [ours, theirs] = both.peers.map((peer) => peer.heard.toString("hex").replace(/fff[bc]06/g, ""));
  equal(ours, theirs);
});

testWith(["s3270"], "a bad order or command leaves s3270's screen, keyboard and response", async () => {
  const negotiate = (peer) => peer.tn3270e("TERM01", "02");
  await using both = await pair({ negotiate, first: bytes("0000000000", LOGON) });
  // Orders that are cut short are left out: s3270 reads on past the record's end.
  const writes = ["110780 c2", "3c0780c2 c2", "120780 c2", "13 113fff c2"]
    .flatMap((order) => ["f1c2", "f1c0", "f5c2"].map((command) => `${command} 1d40 c1 ${order}`));
  const others = [
    "99c3",
    "f3 0004 0300 0009 40",
    "f3 0002",
    "f3 000a 4000f1c2c1110780 0007 4000f1c2c2",
    "f3 0005 400099",
  ];
  for (const record of [...writes, ...others]) {
    await both.send(bytes("0000000000", LOGON));
    await both.key("enter");
    ok((await both.send(bytes("0000020007", record))).startsWith("020001"), record);
    await both.compare();
    equal(both.session.locked, (await both.s3270.run("Query(Model)")).status[0] !== "U", record);
  }
});
