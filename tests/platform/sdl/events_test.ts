import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decodeEvent, EVENT_BYTES } from "../../../platform/sdl/events.ts";
import { startPuppet } from "../../renderers/puppet.ts";
import { startDisplay, WINDOW_PACKAGES } from "../../support/display.ts";
import { runs } from "../../support/fuzz.ts";
import { until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

Deno.test("any bytes in an SDL event give a known event or none", async () => {
  const types = fc.constantFrom(0x100, 0x200, 0x300, 0x303, 0x400, 0x401, 0x402, 0x403, 0x2001, 0x7777);
  const bytes = fc.uint8Array({ minLength: EVENT_BYTES, maxLength: EVENT_BYTES });
  await fc.assert(
    fc.property(types, bytes, (type, bytes) => {
      const view = new DataView(bytes.buffer);
      view.setUint32(0, type, true);
      const event = decodeEvent(view);
      if (type !== 0x200) assert.equal(event === undefined, type === 0x7777);
      if (event?.type === "text") assert.ok(event.text.length <= 32 && !event.text.includes("\0"));
    }),
    runs(),
  );
});

// Every field has a value that no field beside it has, so a wrong offset gives a wrong event.
testWith([...WINDOW_PACKAGES, "openbox"], "each field is read from where the real SDL2 writes it", async () => {
  await using screen = await startDisplay({ windowManager: true });
  await using puppet = startPuppet(screen.env);
  await puppet.call(async (scope) => {
    const { SdlWindow } = await scope.load("platform/sdl/window.ts");
    scope.events = { Other: [], Fields: [] };
    for (const [title, events] of Object.entries(scope.events)) {
      const window = new SdlWindow(title, { width: 400, height: 300 });
      window.listen((arrived) => events.push(...arrived));
      if (title === "Fields") window.show();
    }
  });
  const window = await screen.window("Fields");
  /** Does something, and gives the events of one type once there are so many. */
  const after = async (action, type, count = 1) => {
    await puppet.call(({ events }) => events.Fields.length = 0);
    await action();
    const arrived = () => puppet.call(({ events }, type) => events.Fields.filter((one) => one.type === type), type);
    await until(async () => (await arrived()).length >= count, `${count} of ${type}`, 10);
    return await arrived();
  };
  const key = { type: "key", shift: false, ctrl: false, alt: false, meta: false, repeat: false };
  const lastKey = async (name, count) => (await after(() => window.key(name), "key", count)).at(-1);

  assert.deepEqual(await lastKey("q", 1), { ...key, keycode: 113, scancode: 20 });
  assert.deepEqual(await lastKey("shift+F5", 2), { ...key, keycode: 0x4000003e, scancode: 62, shift: true });
  for (const [name, held] of [["ctrl", "ctrl"], ["alt", "alt"], ["super", "meta"]]) {
    assert.deepEqual(await lastKey(`${name}+b`, 2), { ...key, keycode: 98, scancode: 5, [held]: true });
  }
  const repeated = await after(() => screen.xdotool("keydown", "z"), "key", 2);
  await screen.xdotool("keyup", "z");
  assert.deepEqual(repeated.slice(0, 2).map(({ repeat }) => repeat), [false, true]);
  await lastKey("Home", 1);
  assert.deepEqual((await after(() => window.key("question"), "text")).at(-1), { type: "text", text: "?" });

  assert.deepEqual((await after(() => window.move(301, 17), "motion")).at(-1), { type: "motion", x: 301, y: 17 });
  const button = { type: "button", x: 301, y: 17, button: 3 };
  assert.deepEqual(
    await after(() => screen.xdotool("click", "--repeat", 2, "--delay", 20, 3), "button", 4),
    [1, 2].flatMap((clicks) => [true, false].map((down) => ({ ...button, down, clicks }))),
  );
  assert.deepEqual(await after(() => screen.xdotool("click", 4), "wheel"), [{ type: "wheel", right: 0, up: 1 }]);
  const [sideways] = await after(() => screen.xdotool("click", 7), "wheel");
  assert.deepEqual([Math.abs(sideways.right), sideways.up], [1, 0]);

  await after(() => screen.xdotool("mousemove", 799, 599), "left");
  await after(() => window.resize(300, 200), "resized");
  await after(() => window.close(), "close");
  const strays = await puppet.call(({ events }) => events.Other.filter(({ type }) => /key|button|close/.test(type)));
  assert.deepEqual(strays, []);
});
