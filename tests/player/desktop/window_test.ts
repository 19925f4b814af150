// The player as a viewer meets it: a real window, a window manager, and a keyboard and mouse worked by xdotool.
import assert from "node:assert/strict";
import { hostShowing, LOGON } from "../../screens/host.ts";
import { near, startDisplay, WINDOW_PACKAGES } from "../../support/display.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { assertNear } from "../../support/playback.ts";
import { BIOSCOPE, start, until } from "../../support/run.ts";
import { exists, testWith } from "../../support/system.ts";
import { studio } from "../support.ts";

const ACCENT = [255, 0, 255];
const CARD = [0, 60, 0];
const PACKAGES = { sdl2: [], webgpu: ["mesa-vulkan-drivers"] };

/** The box around all pixels of a colour. */
function boxOf(image, color) {
  const box = { left: Infinity, top: Infinity, right: -1, bottom: -1 };
  for (let y = 0; y < image.height; y += 2) {
    for (let x = 0; x < image.width; x += 2) {
      if (!near(image.at(x, y), color, 8)) continue;
      Object.assign(box, {
        left: Math.min(box.left, x),
        top: Math.min(box.top, y),
        right: Math.max(box.right, x),
        bottom: y,
      });
    }
  }
  return box.right < 0 ? undefined : box;
}

for (const [renderer, packages] of Object.entries(PACKAGES)) {
  testWith(
    [...WINDOW_PACKAGES, "openbox", ...packages],
    `keys, slider, hot-spot and unlocking work on ${renderer}`,
    async () => {
      await using place = await studio();
      await ffmpeg("-f lavfi -i color=0x404040:size=160x90:rate=2:duration=300 -g 4 -preset ultrafast", [
        place.file("clip.mp4"),
      ]);
      const hotspots = [{
        id: "on",
        from: 200,
        region: { x: 0.5, y: 0.1, width: 0.25, height: 0.3 },
        actions: [{ do: "title", to: 3, from: 3.5 }],
      }];
      const { codes: [code] } = await place.pack({
        branding: { colors: { accent: "#f0f", background: "#003c00" } },
        titles: [{ file: "clip.mp4", name: "One", hotspots }, { file: "clip.mp4", name: "Two" }, {
          file: "clip.mp4",
          name: "Paid",
          access: "code",
          preview: 4,
        }],
      });
      await using screen = await startDisplay({ windowManager: true });
      const args = [
        "play",
        "a.reel",
        "--renderer",
        renderer,
        "--audio",
        "none",
        "--size",
        "480x270",
        "--no-splash",
        "--keymap",
        "classic",
        "--events",
        "events",
      ];
      await using player = start([...BIOSCOPE, ...args], {
        cwd: place.path,
        env: { ...screen.env, BIOSCOPE_STATE: place.file("state") },
        timeoutSeconds: 400,
      });
      let seen = 0;
      const next = async (type, test = () => true) => {
        const read = () =>
          exists(place.file("events"))
            ? Deno.readTextFileSync(place.file("events")).split("\n").slice(0, -1).map((line) => JSON.parse(line))
            : [];
        seen = await until(
          () => read().findIndex((event, index) => index >= seen && event.type === type && test(event)) + 1,
          `${type} ${test}`,
          60,
        );
        return read()[seen - 1];
      };
      await next("playing");
      const window = await screen.window("One");
      const after = async (key, type, test) => (await window.key(key), next(type, test));
      const showing = (color, test = Boolean) =>
        until(
          async () => {
            const box = boxOf(await window.screenshot(), color);
            return test(box) && (box ?? true);
          },
          `${color} ${test}`,
          60,
        );
      const width = (pixels) => until(async () => (await window.rect()).width === pixels, `a width of ${pixels}`);

      const { position } = await after("space", "pause");
      assert.equal((await after("Down", "volumechange")).volume, 0.95);
      assert.equal((await after("Up", "volumechange")).volume, 1);
      assert.equal((await after("m", "volumechange")).muted, true);
      assert.equal((await after("bracketright", "ratechange")).rate, 1.25);
      assert.equal((await after("bracketleft", "ratechange")).rate, 1);
      assertNear((await after("shift+Right", "seeked")).position, position + 5, 0.01);
      const stepped = (await after("period", "step")).position;
      assertNear((await after("comma", "step")).position, stepped - 0.5, 0.01);
      assertNear((await after("shift+Left", "seeked")).position, Math.max(0, stepped - 5.5), 0.01);
      await after("i", "screen", ({ id }) => id === "info");
      await showing(CARD, (box) => box?.left < 30 && box.top < 30);
      await after("i", "screenclose");
      await after("question", "screen", ({ id }) => id === "keys");
      await showing(CARD, (box) => box?.bottom - box?.top > 200);
      await after("Escape", "screenclose");
      await showing(CARD, (box) => !box);
      for (
        const [act, fullscreen] of [[() => window.key("f"), true], [() => window.key("alt+Return"), false], [
          () => window.click(40, 40, 2),
          true,
        ], [() => window.key("F"), false]]
      ) {
        await act();
        assert.equal((await next("fullscreenchange")).fullscreen, fullscreen);
        await width(fullscreen ? 800 : 480);
      }
      assert.equal((await after("Right", "trackchange")).track, 2);
      assert.equal((await after("Left", "trackchange")).track, 1);
      await next("playing");
      await after("space", "pause");

      // The slider's knob is the one thing in the accent colour.
      await window.move(240, 230);
      const knob = await showing(ACCENT);
      const y = (knob.top + knob.bottom) >> 1;
      await screen.xdotool(
        "mousemove",
        "--window",
        window.id,
        knob.right - 4,
        y,
        "mousedown",
        "1",
        "mousemove",
        "--window",
        window.id,
        240,
        y - 40,
      );
      await next("seeked", ({ position }) => Math.abs(position - 150) < 3);
      await screen.xdotool("mousemove", "--window", window.id, 400, y, "mouseup", "1");
      await next("seeked", ({ position }) => position > 250 && position < 275);
      await showing(ACCENT, (box) => Math.abs(box?.right - 406) < 6);

      // The picture is then 400 by 225, from y = 137.
      await window.move(5, 5);
      await window.resize(400, 500);
      await showing(
        ACCENT,
        (box) =>
          box && [box.left - 200, box.right - 300, box.top - 160, box.bottom - 227].every((off) => Math.abs(off) < 5),
      );
      await window.click(250, 100);
      await window.click(250, 190);
      await next("hotspot", ({ id, by }) => id === "on" && by === "viewer");
      assert.equal((await next("locked")).position, 4);
      await next("screen", ({ id }) => id === "unlock");
      await showing(CARD, (box) => box?.bottom - box?.top > 200);
      await window.type(code.toLowerCase());
      assert.deepEqual((await after("Return", "unlocked")).tracks, [3]);
      assertNear((await next("playing")).position, 4, 0.05);
      await showing(CARD, (box) => !box);
      await window.key("Escape");
      const { code: exit, stderr } = await player.result;
      assert.equal(exit, 0, stderr);
    },
  );
}

testWith([...WINDOW_PACKAGES, "openbox"], "host --window shows a host's screen and sends what is typed", async () => {
  await using host = await hostShowing(LOGON);
  await using screen = await startDisplay({ width: 1024, height: 768, windowManager: true });
  await using session = start([...BIOSCOPE, "host", host.address, "--window"], { env: screen.env });
  const window = await screen.window("127");
  const typed = async () => boxOf(await window.screenshot(), [0x3d, 0xdc, 0x68]);
  await until(async () => boxOf(await window.screenshot(), [0x6e, 0xa8, 0xff]), "the host's text");
  await window.type("HELLO");
  await until(typed, "the typed text");
  await window.key("Return");
  assert.match(await (await host.peer).record(), /c8c5d3d3d6/);
  await window.close();
  assert.equal((await session.result).code, 0);
});
