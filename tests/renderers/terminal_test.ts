// deno-lint-ignore-file no-control-regex
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import * as fc from "fast-check";
import { Playback, VirtualClock } from "../../mod.ts";
import { HalfBlocks } from "../../renderers/terminal/half-blocks.ts";
import { InputParser, MOST_PENDING_CHARACTERS } from "../../renderers/terminal/input.ts";
import { encodeKitty } from "../../renderers/terminal/kitty.ts";
import { lettering } from "../../renderers/terminal/lettering.ts";
import { TerminalRenderer } from "../../renderers/terminal/mod.ts";
import { near, NO_DEVICES } from "../support/display.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { smallClip } from "../support/playback.ts";
import { BIOSCOPE, mustRun, ROOT, run, tempFolder, until } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { runs } from "../support/fuzz.ts";

const parse = (...pieces) => {
  const parser = new InputParser();
  return [...pieces.flatMap((piece) => parser.push(piece)), ...parser.push("", true)];
};

Deno.test("keys are named as on the web, with their modifiers", () => {
  const spell = (input) => [...["shift", "ctrl", "alt"].filter((name) => input[name]), input.key].join("+");
  const keys = parse(" F\r\x1b[A\x1bOB\x1b[1;2D\x1b\r\x1b[Z\x11\x7f\x1b[3~\x1b[15~é\x1b").filter(({ key }) => key);
  assert.equal(
    keys.map(spell).join(),
    " ,shift+F,Enter,ArrowUp,ArrowDown,shift+ArrowLeft,alt+Enter,shift+Tab,ctrl+q,Backspace,Delete,F5,é,Escape",
  );
});

Deno.test("the mouse, pastes and the terminal's answers are told apart from keys", () => {
  assert.deepEqual(
    parse("\x1b[<0;3;5M\x1b[<65;1;1M\x1b[200~a\x1b[A\r\x1b[201~\x1b_Gi=1;OK\x1b\\\x1b[6;16;8t\x1b[?62;c"),
    [
      { type: "mouse", column: 2, row: 4, action: "pointerdown", button: "left" },
      { type: "wheel", deltaX: 0, deltaY: 1 },
      { type: "paste", text: "a\x1b[A\n" },
      { type: "has-kitty" },
      { type: "cell-size", size: { width: 8, height: 16 } },
      { type: "attributes" },
    ],
  );
  assert.equal(parse("\x1b[200~", "x".repeat(1e6), "\x1b[201~")[0].text.length, MOST_PENDING_CHARACTERS);
});

Deno.test("any input gives the same result however it is split", async () => {
  const bits = [
    "\x1b",
    "[",
    "O",
    "_G",
    "\\",
    "<",
    "?",
    ";",
    "1",
    "200~",
    "201~",
    "\x1b[",
    "M",
    "A",
    "t",
    "c",
    "\r",
    "é",
  ];
  const pieces = fc.array(fc.oneof(fc.constantFrom(...bits), fc.string({ unit: "binary", maxLength: 2 })), {
    maxLength: 30,
  });
  await fc.assert(fc.property(pieces, (all) => assert.deepEqual(parse(...all), parse(all.join("")))), runs(1000, 5));
});

const layer = (text, more) => ({ x: 0, y: 0, opacity: 1, text, image: { width: 0, height: 0, data: [] }, ...more });

Deno.test("a layer's text stays text, inside the screen, and under what covers it", async () => {
  const grid = { width: 6, height: 2 };
  const row = (...layers) => Array.from({ length: 6 }, (_, n) => lettering(layers, grid).get(n) ?? "_").join("");
  assert.equal(row(layer("e\u0301\x1b日本語")), "e\u0301日本_");
  assert.equal(row(layer("日本"), layer("x", { x: 1 })), "_x本__");
  assert.equal(
    row(layer("abcd"), layer(undefined, { image: { width: 2, height: 2, data: Array(16).fill(255) } })),
    "__cd__",
  );
  const place = fc.integer({ min: -4, max: 8 });
  await fc.assert(
    fc.property(fc.string({ unit: "binary" }), place, place, (text, x, y) => {
      for (const [cell, letter] of lettering([layer(`\x1b[2J\x9b${text}`, { x, y })], grid)) {
        assert.ok(cell >= 0 && cell < 12 && !/\p{Cc}/u.test(letter));
      }
    }),
    runs(100, 5),
  );
});

Deno.test("half blocks send only the cells that changed, in the palette where true colour is lacking", () => {
  const image = (...pixels) => ({ width: 2, height: 2, data: Uint8Array.from(pixels.flatMap((rgb) => [...rgb, 255])) });
  const [red, grey] = [[255, 0, 0], [48, 48, 48]];
  const blocks = new HalfBlocks("256");
  blocks.encode(image(red, red, red, red), new Map());
  assert.equal(blocks.encode(image(red, red, red, red), new Map()), "");
  assert.match(
    blocks.encode(image(red, red, red, grey), new Map()),
    /h\x1b\[1;2H\x1b\[38;5;196m\x1b\[48;5;236m▀\x1b\[0m/,
  );
});

function decodeKitty(text) {
  const chunks = [...text.matchAll(/\x1b_G([^;\x1b]*m=[01]);([^\x1b]*)\x1b\\/g)];
  assert.ok(
    chunks.every(([, keys, data], n) => data.length <= 4096 && keys.endsWith(n < chunks.length - 1 ? "1" : "0")),
  );
  const keys = Object.fromEntries(chunks[0][1].split(",").map((pair) => pair.split("=")));
  const bytes = Buffer.from(chunks.map((chunk) => chunk[2]).join(""), "base64");
  return { keys, rgb: new Uint8Array(keys.o === "z" ? inflateSync(bytes) : bytes) };
}

Deno.test("kitty images hold the picture, plain or compressed, and the screen is given back", async () => {
  let written = "";
  const write = (bytes) => (written += new TextDecoder().decode(bytes), bytes.length);
  const output = { write, writeSync: write, isTerminal: () => false };
  const renderer = new TerminalRenderer({ output, graphics: "kitty", title: "a\x1b\\\x07b" });
  const playback = await Playback.open(await smallClip(), { renderer, clock: new VirtualClock() });
  await playback.seek(1);
  const image = await renderer.readPixels();
  await playback.dispose();
  const wanted = image.data.filter((_, at) => at % 4 !== 3);
  const { keys, rgb } = decodeKitty(written);
  assert.deepEqual([keys.a, keys.f, keys.s, keys.v], ["T", "24", `${image.width}`, `${image.height}`]);
  assert.ok(Buffer.from(rgb).equals(wanted) && wanted.some((value) => value > 200));
  assert.ok(Buffer.from(decodeKitty(await encodeKitty(image, image, true)).rgb).equals(wanted));
  assert.ok(written.includes("\x1b]2;a\\x1b\\\\x07b\x1b\\"));
  assert.match(written.slice(-60), /\?25h.*\?1049l/);
});

/** A shell in a private tmux server, with no display. */
async function startTerminal() {
  const folder = tempFolder();
  const env = { ...NO_DEVICES, TMUX: "", LANG: "C.UTF-8", PS1: "$ ", HISTFILE: "" };
  const command = ["tmux", "-u", "-f", "/dev/null", "-S", folder.file("socket")];
  const tmux = async (...args) => (await mustRun([...command, ...args], { env })).stdout;
  await tmux("new-session", "-d", "-x", 40, "-y", 12, "-c", folder.path, "bash --norc --noediting");
  const ask = async (format) => (await tmux("display-message", "-p", format)).trim();
  const shows = (pattern) => until(async () => pattern.exec(await tmux("capture-pane", "-pJe")), `${pattern}`);
  const state = async () =>
    `${await ask("#{alternate_on} #{cursor_flag} #{mouse_any_flag} #{wrap_flag}")} ` +
    (await mustRun(["stty", "-g", "-F", await ask("#{pane_tty}")])).stdout;
  const type = (line) => tmux("send-keys", line, "Enter");
  await type("echo rea''dy");
  await shows(/ready/);
  return {
    ...{ folder, tmux, shows, state, type },
    async [Symbol.asyncDispose]() {
      await run([...command, "kill-server"]);
      folder[Symbol.dispose]();
    },
  };
}

testWith(["tmux", "ffmpeg"], "with no display, play shows true colour in the terminal and takes its keys", async () => {
  await using terminal = await startTerminal();
  const { folder, tmux, shows, state } = terminal;
  await ffmpeg("-f lavfi -i color=0x3070c0:size=64x64:rate=2:duration=90 -c:v png", [folder.file("a.mkv")]);
  const before = await state();
  for (const key of ["Escape", "C-c"]) {
    await terminal.type(`clear; ${BIOSCOPE.join(" ")} play a.mkv --report r.json; echo "exit $?"`);
    const colour = (await shows(/48;2;(4\d);(\d+);(\d+)m/)).slice(1).map(Number);
    assert.ok(near(colour, [0x30, 0x70, 0xc0]), `${colour}`);
    await tmux("send-keys", key);
    await shows(/Playing in the terminal[^]*exit 0/);
    const { outcome, renderer } = JSON.parse(Deno.readTextFileSync(folder.file("r.json")));
    assert.deepEqual([outcome, renderer, await state()], ["quit", "terminal", before]);
  }
});

const APP = `
import { TerminalRenderer } from ${JSON.stringify(`file://${ROOT}renderers/terminal/mod.ts`)};
const display = new TerminalRenderer();
const say = (text) => display.setLayer("a", { x: 0, y: 0, text, image: { width: 1, height: 1, data: new Uint8Array(4) } });
display.onInput(({ type, key, size, x, y }) => {
  if (type === "resize") say("size " + size.width + "x" + size.height + " pid " + Deno.pid + ".");
  if (type === "dblclick") say("clicked " + x + "," + y);
  if (key === "e") Deno.exit(3);
  if (key === "t") setTimeout(() => { throw new Error("thrown"); });
  if (key === "d") display.dispose();
});
display.redraw();`;

testWith(["tmux"], "the terminal follows a resize and the mouse, and is restored on every way out", async () => {
  await using terminal = await startTerminal();
  const { folder, tmux, shows, state } = terminal;
  Deno.writeTextFileSync(folder.file("app.js"), APP);
  const before = await state();
  const launch = async () => {
    await terminal.type(`clear; ulimit -c 0; ${Deno.execPath()} run -A --no-config app.js`);
    const pid = Number((await shows(/size \d+x\d+ pid (\d+)\./))[1]);
    assert.notEqual(await state(), before);
    return pid;
  };
  const restored = (how) => until(async () => await state() === before, `the terminal after ${how}`);
  const ended = async (code) => {
    await terminal.type('echo "exit $?"');
    await shows(new RegExp(`exit ${code}\\b`));
  };

  await launch();
  await tmux("resize-window", "-x", 50, "-y", 14);
  await shows(/size 50x28/);
  await tmux("send-keys", "-l", "\x1b[<0;4;3M\x1b[<0;4;3m".repeat(2));
  await shows(/clicked 3,5/);
  await tmux("send-keys", "C-z");
  await restored("Ctrl-Z");
  await terminal.type("fg");
  await shows(/clicked 3,5/);
  await tmux("send-keys", "d");
  await restored("dispose");
  await ended(0);

  for (const [way, code] of [["e", 3], ["t", 1], ["SIGINT", 130], ["SIGTERM", 143], ["SIGQUIT", 131]]) {
    const pid = await launch();
    if (way.startsWith("SIG")) Deno.kill(pid, way);
    else await tmux("send-keys", way);
    await restored(way);
    await ended(code);
  }
});
