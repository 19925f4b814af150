// Keys are pressed by their X key codes, which are places on the keyboard whatever its layout.
import assert from "node:assert/strict";
import { shortcutOf } from "../../../renderers/shortcut.ts";
import { decodePng, near, startDisplay, WINDOW_PACKAGES } from "../../support/display.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { assertNear } from "../../support/playback.ts";
import { BIOSCOPE, mustRun, run, start, until } from "../../support/run.ts";
import { exists, testWith } from "../../support/system.ts";
import { studio } from "../support.ts";

const [CTRL, SHIFT] = [37, 50];
const PLACES = { five: 14, p: 33, a: 38, s: 39, f: 41, j: 44, k: 45, l: 46, quote: 48, v: 55, n: 57, m: 58, slash: 61 };
/** Where a layout has a letter or the question mark elsewhere than an American one. */
const LAYOUTS = { ru: { ...PLACES, slash: 16 }, ara: PLACES, fr: { ...PLACES, a: 24, m: 47, slash: 58 } };

for (const [layout, place] of Object.entries(LAYOUTS)) {
  testWith(
    [...WINDOW_PACKAGES, "openbox", "xclip", "x11-xkb-utils"],
    `keys work under setxkbmap ${layout}`,
    async () => {
      await using folder = await studio();
      const clip = folder.file("clip.mp4");
      await ffmpeg("-f lavfi -i color=0x4080c0:size=64x36:rate=1:duration=200 -g 4 -preset ultrafast", [clip]);
      const paid = { file: "clip.mp4", name: "Paid", access: "code", preview: 4 };
      const { codes: [code] } = await folder.pack({ titles: [{ file: "clip.mp4", name: "One" }, paid] });
      await using screen = await startDisplay({ windowManager: true });
      const env = { ...screen.env, BIOSCOPE_STATE: folder.file("state"), XDG_CONFIG_HOME: folder.path };
      Deno.writeTextFileSync(folder.file("user-dirs.dirs"), `XDG_DOWNLOAD_DIR="${folder.path}"\n`);
      await mustRun(["setxkbmap", layout], { env });
      await using _clipboard = start(["xclip", "-quiet", "-selection", "clipboard"], { env, input: code });
      await until(async () => (await run(["xclip", "-o", "-selection", "clipboard"], { env })).stdout, "xclip");
      const args = "play a.reel --renderer sdl2 --audio none --size 480x270 --no-splash --events events".split(" ");
      await using player = start([...BIOSCOPE, ...args], { cwd: folder.path, env, timeoutSeconds: 300 });

      let seen = 0;
      const events = () =>
        exists(folder.file("events"))
          ? Deno.readTextFileSync(folder.file("events")).split("\n").slice(0, -1).map(JSON.parse)
          : [];
      const next = async (type) => {
        seen = await until(
          () => events().findIndex((event, index) => index >= seen && event.type === type) + 1,
          type,
          60,
        );
        return events()[seen - 1];
      };
      await next("playing");
      const window = await screen.window("One");
      const after = async (
        type,
        ...keys
      ) => (await window.key(...keys.map((key) => [key].flat().join("+"))), next(type));

      await after("pause", place.k);
      assert.equal((await after("seeked", place.five)).position, 100);
      assert.equal((await after("seeked", place.l)).position, 110);
      assert.equal((await after("seeked", "Right")).position, 115);
      assert.equal((await after("seeked", place.j)).position, 105);
      assert.equal((await after("volumechange", place.m)).muted, true);
      assert.equal((await after("screen", [SHIFT, place.slash])).id, "keys");
      await after("screenclose", "Escape");
      await window.key(place.s);
      const saved = folder.file("One 1-45.png");
      await until(() => exists(saved), "the screenshot");
      const picture = await decodePng(Deno.readFileSync(saved));
      assert.ok(near(picture.at(picture.width / 2, picture.height * 0.9), [0x40, 0x80, 0xc0], 6));
      await window.click(240, 100);
      await next("play");
      assert.equal((await after("fullscreenchange", place.f)).fullscreen, true);
      assert.equal((await after("fullscreenchange", "Escape")).fullscreen, false);
      assert.equal((await after("trackchange", [SHIFT, place.n])).track, 2);
      await next("playing");
      await after("locked", place.five);
      await next("screen");

      // An American layout would type an apostrophe here, which a code may hold.
      const refusal = await after("unlockfailed", [CTRL, place.v], "BackSpace", place.quote, "Return");
      assert.match(refusal.message, /character 25 appears in no code/);
      await window.key(`${CTRL}+${place.a}`);
      await screen.xdotool("mousemove", "--window", window.id, 240, 20, "click", 3);
      await after("unlocked", "Return");
      assertNear((await next("playing")).position, 100, 0.1);
      assert.equal((await after("trackchange", [SHIFT, place.p])).track, 1);
      await window.key("Escape");
      const { code: exit, stderr } = await player.result;
      assert.equal(exit, 0, stderr);
    },
  );
}

Deno.test("a Latin key goes by what it types, and any other by its place", () => {
  for (
    const [key, code, shift, expected] of [
      ["K", "KeyK", false, "k"], // Caps Lock.
      ["t", "KeyK", false, "t"], // Dvorak.
      ["'", "KeyQ", false, "'"],
      ["é", "KeyW", false, "é"], // Bépo.
      ["é", "Digit2", false, "2"],
      ["%", "Digit5", true, "%"],
      ["٥", undefined, false, "5"],
      ["Б", "Comma", true, "<"],
      ["κ", "KeyK", false, "k"],
      ["Process", "KeyK", false, "k"], // An input method has the key.
      ["л", undefined, false, "k"], // A terminal.
      ["ن", undefined, false, "k"],
      ["F1", undefined, false, "F1"],
    ]
  ) assert.equal(shortcutOf({ key, code, shift }), expected, key);
});
