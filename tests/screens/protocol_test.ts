// Telnet, TN3270E and the data stream, with no socket.
import { deepStrictEqual, equal, match, ok, throws } from "node:assert/strict";
import { array, assert, constantFrom, nat, oneof, property, tuple, uint8Array } from "fast-check";
import { ScreenError, ScreenRecord } from "../../screens/mod.ts";
import { putInput } from "../../screens/stream/from-record.ts";
import { toRecord } from "../../screens/stream/to-record.ts";
import { targetOf } from "../../screens/tn3270/options.ts";
import { Protocol } from "../../screens/tn3270/protocol.ts";
import { bytes, framed, LOGON, page } from "./host.ts";
import { streams } from "./streams.ts";
import { runs } from "../support/fuzz.ts";

const text = (words) => Buffer.from(words).toString("hex");
const TN3270 = bytes("fffd18 fffa1801fff0 fffd19 fffb19 fffd00 fffb00");
const DEVICE_IS = `fffa280204${text("IBM-3278-2-E")}01${text("LU7")}fff0`;
const TN3270E = bytes("fffd28 fffa280802fff0", DEVICE_IS, "fffa280304000204fff0");

function terminal(options = {}) {
  const target = targetOf("127.0.0.1", options);
  const sent = [];
  const protocol = new Protocol(target, target.page, {
    send: (data) => sent.push(data),
    beforeRecord() {},
    alarm() {},
  });
  const said = () => Buffer.concat(sent.splice(0)).toString("hex");
  return {
    protocol,
    said,
    hear: (...parts) => (protocol.receive(bytes(parts)), said()),
    screen: () => toRecord(protocol.device.buffer, target.page),
  };
}

Deno.test("options are answered only when they change, and unknown ones are refused", () => {
  const { hear } = terminal();
  equal(hear("fffd00 fffd00 fffb19 fffb19"), "fffb00" + "fffd19");
  equal(hear("fffe00 fffe00 fffc19 fffc19"), "fffc00" + "fffe19");
  equal(hear("fffd27 fffb01 fffb18 fffdff fffe27 fffc01"), "fffc27" + "fffe01" + "fffe18" + "fffcff");
  equal(hear("fffa1801fff0 fffa280802fff0"), "");
  equal(hear("fffd06 fffd06"), "fffb06fffb06");
  equal(terminal({ tn3270e: false }).hear("fffd28"), "fffc28");
});

Deno.test("a greeting before the session, and commands inside a record, are no part of the screen", () => {
  const { hear, screen } = terminal();
  hear(text("Connecting...\r\n"), TN3270, "f5c3 c1 fff1 c2 fffd06 ffff fff9 c3 ffef");
  equal(screen().rows[0].trim(), "AB●C");
});

Deno.test("TN3270E functions shrink to those that both sides have", () => {
  const { hear, protocol } = terminal();
  hear("fffd28");
  equal(hear(DEVICE_IS), "fffa280307000204fff0");
  equal(protocol.negotiation.lu, "LU7");
  equal(hear("fffa280307 0102 fff0"), "fffa28030702fff0");
  equal(hear("fffa280307 fff0"), "fffa280304fff0");
  equal(hear(framed("0000020001", LOGON)), "");
  throws(() => protocol.interrupt("sysreq"), /no SysReq/);
  equal(hear("fffa280304 03 fff0"), "fffc28");
});

Deno.test("a refused LU is an error with the reason, and a refused TN3270E falls back to TN3270", () => {
  throws(() => terminal({ lu: "LU1" }).hear("fffd28 fffa2802060501fff0"), {
    code: "rejected",
    message: /LU1: it is in use/,
  });
  const { hear, screen, protocol } = terminal();
  equal(hear("fffd28 fffa2802060504fff0"), "fffb28fffc28");
  match(protocol.diagnosis, /does not take this terminal model/);
  hear("fffe28", TN3270, framed(page("HELLO")));
  equal(screen().field(1).text, "HELLO");
  equal(terminal({ lu: "LU1" }).hear("fffd28 fffa2802060507fff0"), "fffb28fffc28");
});

Deno.test("a record that cannot be carried out gets a negative response", () => {
  const { hear } = terminal();
  hear(TN3270E);
  equal(hear(framed("0000010005 f3 0004d000")), "020001000500ffef");
  equal(hear(framed("0000010006 f1c3 11")), "020001000602ffef");
});

Deno.test("Attention and SysReq go as each protocol has them", () => {
  for (const [start, expected] of [[TN3270, "fff3" + "016c6102ffef"], [TN3270E, "fff4" + "fff5"]]) {
    const { hear, said, protocol } = terminal();
    hear(start);
    protocol.interrupt("attention");
    protocol.interrupt("sysreq");
    equal(said(), expected);
  }
});

const conversations = tuple(constantFrom(false, true), streams(1920)).map(([extended, records]) =>
  bytes(
    extended ? TN3270E : TN3270,
    [...records, "f3 0005 01ff02", "f3 0007 0900024142", "f2"].map((record) =>
      framed(extended ? "00000200ff" : "", record)
    ),
  )
);

Deno.test("a stream split at any bytes gives the same screen and replies", async () => {
  await assert(
    property(conversations, array(nat(40), { minLength: 1 }), (stream, steps) => {
      const [whole, split] = [terminal(), terminal()];
      let replies = "";
      for (let offset = 0, turn = 0; offset < stream.length; turn++) {
        replies += split.hear(stream.subarray(offset, offset += 1 + steps[turn % steps.length]));
      }
      equal(replies, whole.hear(stream));
      ok(split.screen().equals(whole.screen()));
    }),
    { ...runs(40), examples: [[bytes(TN3270E, framed("00000200ff", LOGON, "ff")), [0]]] },
  );
});

Deno.test("any screen survives JSON, and going back into the buffer changes no byte", async () => {
  await assert(
    property(conversations, (stream) => {
      const { hear, screen, protocol: { device } } = terminal();
      hear(stream);
      const copy = device.buffer.clone();
      putInput(copy, screen(), device.page);
      deepStrictEqual(copy, device.buffer);
      const json = JSON.stringify(screen());
      equal(JSON.stringify(ScreenRecord.fromJSON(JSON.parse(json))), json);
    }),
    runs(60),
  );
});

Deno.test("a damaged or random stream gives a printable screen or a ScreenError, and nothing else", async () => {
  const telling = constantFrom(
    0xff,
    0xef,
    0xfa,
    0xf0,
    0xfd,
    0xf3,
    0x28,
    0x29,
    0x2c,
    0x3c,
    0x11,
    0x08,
    0,
    1,
    3,
    7,
    0x40,
  );
  const damaged = tuple(conversations, array(tuple(nat(), oneof(nat(255), telling)), { minLength: 1 }))
    .map(([stream, changes]) => {
      const copy = Buffer.from(stream);
      for (const [place, byte] of changes) copy[place % copy.length] = byte;
      return copy;
    });
  const noise = oneof(uint8Array({ maxLength: 60, size: "max" }), array(telling));
  const starts = constantFrom("0000000000f5c3", "0000020000f3", "0000000000f30000", "0300000000", "0700000000", "");
  const random = array(tuple(starts, noise)).map((records) => bytes(TN3270E, records.map((one) => framed(one))));
  const outcomes = new Set();
  await assert(
    property(oneof(damaged, random, noise), (stream) => {
      const { hear, screen } = terminal({ model: 5 });
      try {
        hear(stream);
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof ScreenError)) throw error;
        outcomes.add(error.code);
      }
      const { rows, size } = screen();
      ok(rows.every((row) => row.length === size.columns && !/\p{Cc}/u.test(row)));
    }),
    runs(500),
  );
  ok(outcomes.has("read") && outcomes.has("malformed-stream"));
});
