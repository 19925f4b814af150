import assert from "node:assert/strict";
import { decodePng, near, NO_DEVICES, startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { run, start, until } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { startPuppet } from "./puppet.ts";

const RENDERERS = [
  { label: "SDL2 in software", module: "sdl2", name: "Sdl2Renderer", options: { accelerated: false }, needs: [] },
  { label: "SDL2 on OpenGL", module: "sdl2", name: "Sdl2Renderer", options: { accelerated: true }, needs: [] },
  { label: "WebGPU", module: "webgpu", name: "WebGpuRenderer", options: {}, needs: ["mesa-vulkan-drivers"] },
];

/** Opens a window with no picture in the puppet, and keeps its input. */
async function openWindow(scope, { module, name, options }) {
  const Renderer = (await scope.load(`renderers/${module}/mod.ts`))[name];
  const all = { title: "Tëst", size: { width: 320, height: 200 }, ...options };
  scope.display = Renderer.open ? await Renderer.open(all) : new Renderer(all);
  scope.inputs = [];
  scope.display.onInput((input) => scope.inputs.push(input));
  scope.solid = (width, height, rgba, premultiplied) => ({
    width,
    height,
    premultiplied,
    data: new Uint8Array(width * height * 4).map((_, at) => rgba[at % 4]),
  });
  scope.display.redraw();
}

for (const renderer of RENDERERS) {
  const packages = [...WINDOW_PACKAGES, "openbox", ...renderer.needs];
  testWith(packages, `${renderer.label}: layers stack, fade and follow the window, with no video`, async () => {
    await using screen = await startDisplay({ windowManager: true });
    await using puppet = startPuppet(screen.env);
    await puppet.call(openWindow, renderer);
    const window = await screen.window("T.*st");
    const shows = (x, y, colour) =>
      until(async () => near((await window.screenshot()).at(x, y), colour), `${colour} at ${x},${y}`);

    await puppet.call((scope) => {
      scope.blue = scope.solid(40, 40, [0, 0, 255, 255]);
      scope.display.setLayer("top", { image: scope.blue, x: 30, y: 10, order: 1 });
      scope.display.setLayer("under", { image: scope.solid(60, 60, [200, 0, 0, 255]), x: -10, y: -10 });
      scope.display.setLayer("glass", { image: scope.solid(60, 60, [0, 100, 0, 128], true), x: 300, y: 180 });
    });
    await shows(310, 190, [0, 100, 0]);
    await shows(40, 20, [0, 0, 255]);
    await puppet.call(({ display, blue }) =>
      display.setLayer("top", { image: blue, x: 30, y: 10, order: 1, opacity: 0.5 })
    );
    await shows(40, 20, [100, 0, 128]);
    const png = await decodePng(
      Uint8Array.from(await puppet.call(async ({ display }) => [...await display.snapshot()])),
    );
    assert.deepEqual([png.width, png.height], [320, 200]);
    assert.ok(
      near(png.at(40, 20), [100, 0, 128]) && near(png.at(49, 0), [200, 0, 0]) && near(png.at(50, 0), [0, 0, 0]),
    );

    await window.resize(500, 400);
    await shows(350, 230, [0, 100, 0]);
    await puppet.call(({ display }) => display.setFullscreen(true));
    const lastSize = () => puppet.call(({ inputs }) => inputs.findLast(({ type }) => type === "resize").size);
    await until(async () => (await lastSize()).width === 800, "the full screen");
    await puppet.call(({ display }) => display.setLayer("under", undefined));
    await shows(5, 5, [0, 0, 0]);
    await shows(350, 230, [0, 100, 0]);
    await puppet.call(({ display }) => display.setFullscreen(false));
    await until(async () => (await lastSize()).width === 500, "the window's old size");

    await screen.xdotool("windowminimize", "--sync", window.id);
    await puppet.call(({ display, blue }) => display.setLayer("top", { image: blue, x: 0, y: 0 }));
    await screen.xdotool("windowactivate", "--sync", window.id);
    await shows(5, 5, [0, 0, 255]);
    await puppet.call(({ display }) => display.dispose());
  });
}

testWith(
  [...WINDOW_PACKAGES, "openbox", "xclip"],
  "a window reports keys, text, pastes, the mouse and closing",
  async () => {
    await using screen = await startDisplay({ windowManager: true });
    await using puppet = startPuppet(screen.env);
    await puppet.call(openWindow, RENDERERS[0]);
    const window = await screen.window("T.*st");
    await using _owner = start(["xclip", "-quiet", "-selection", "clipboard"], { env: screen.env, input: "ÄB-12" });
    await until(
      async () => (await run(["xclip", "-o", "-selection", "clipboard"], { env: screen.env })).stdout,
      "xclip",
    );
    await window.key("space", "question", "shift+Left", "alt+Return", "ctrl+q", "ctrl+v", "Escape");
    await window.click(20, 30, 2);
    await screen.xdotool("click", 5);
    await window.close();
    const inputs = await until(
      () => puppet.call(({ inputs }) => inputs.some(({ type }) => type === "close") && inputs),
      "the request to close",
    );
    const of = (wanted) => inputs.filter(({ type }) => type === wanted);
    const spell = (input) => [...["shift", "ctrl", "alt"].filter((name) => input[name]), input.key].join("+");
    assert.deepEqual(of("key").map(spell), [" ", "shift+?", "shift+ArrowLeft", "alt+Enter", "ctrl+q", "Escape"]);
    assert.deepEqual([...of("text"), ...of("paste")].map(({ text }) => text), [" ", "?", "ÄB-12"]);
    assert.deepEqual(of("pointerdown")[0], { type: "pointerdown", x: 20, y: 30, button: "left" });
    assert.equal(of("dblclick").length, 1);
    assert.deepEqual(of("wheel"), [{ type: "wheel", deltaX: 0, deltaY: 1 }]);
  },
);

testWith(
  WINDOW_PACKAGES,
  "a layer whose bytes do not match its size is refused before native code reads it",
  async () => {
    await using screen = await startDisplay();
    await using puppet = startPuppet(screen.env);
    await puppet.call(openWindow, RENDERERS[0]);
    const set = ({ display }) =>
      display.setLayer("a", { x: 0, y: 0, image: { width: 99, height: 99, data: new Uint8Array(4) } });
    await assert.rejects(puppet.call(set), /99×99 RGBA image cannot have 4 bytes/);
  },
);

testWith(WINDOW_PACKAGES, "the screen saver is off only while playing", async () => {
  await using screen = await startDisplay();
  await using puppet = startPuppet(screen.env);
  await puppet.call(openWindow, RENDERERS[0]);
  const states = await puppet.call(async ({ display }) => {
    const symbols = { SDL_IsScreenSaverEnabled: { parameters: [], result: "i32" } };
    const enabled = Deno.dlopen("libSDL2-2.0.so.0", symbols).symbols.SDL_IsScreenSaverEnabled;
    const seen = [enabled(), ...[true, false, true].map((playing) => (display.setPlaying(playing), enabled()))];
    await display.dispose();
    return [...seen, enabled()];
  });
  assert.deepEqual(states, [1, 0, 1, 0, 1]);
});

testWith(["libsdl2-2.0-0"], "no display, or an invisible one, is refused with the fix", async () => {
  for (const [driver, cause] of [["", /DISPLAY/], ["dummy", /shows nothing/], ["offscreen", /shows nothing/]]) {
    await using puppet = startPuppet({ ...NO_DEVICES, SDL_VIDEODRIVER: driver });
    await assert.rejects(puppet.call(openWindow, RENDERERS[0]), {
      kind: "unavailable",
      code: "no-display",
      message: cause,
    });
  }
});

testWith(
  ["libsdl2-2.0-0"],
  "BIOSCOPE_SDL is loaded when the system's SDL2 is not, and is named when it fails too",
  async () => {
    // Hides the system's copy, by the one name under which it is looked for.
    const load = async (scope) => {
      const { dlopen } = Deno;
      Deno.dlopen = (name, symbols) => dlopen(name.startsWith("libSDL2") ? `missing-${name}` : name, symbols);
      return (await scope.load("platform/sdl/library.ts")).version()[0];
    };
    await using carried = startPuppet({ BIOSCOPE_SDL: `/usr/lib/${Deno.build.arch}-linux-gnu/libSDL2-2.0.so.0` });
    assert.equal(await carried.call(load), 2);
    await using lacking = startPuppet({ BIOSCOPE_SDL: "/nowhere/sdl.so" });
    await assert.rejects(lacking.call(load), { kind: "unavailable", message: /nowhere\/sdl\.so.*apt install libsdl2/ });
  },
);
