import assert from "node:assert/strict";
import { tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { launch, PHONE, visit } from "../../support/web.ts";
import { course } from "./course.ts";
import { inspect } from "./inspect.ts";

const NEEDS = ["chromium", "ffmpeg"];

testWith(NEEDS, "the whole way works by keyboard alone, and axe finds no serious fault on any screen", async () => {
  using folder = tempFolder();
  const { url, code } = await course(folder, { server: "http://127.0.0.1:9", analytics: {} });
  await using browser = await launch("chromium");
  await using viewer = await visit(browser, url, { reducedMotion: "reduce" });
  const { page, page: { keyboard } } = viewer;
  const focused = () =>
    viewer.player.evaluate(({ shadowRoot: { activeElement: one } }) =>
      one?.ariaLabel ?? one?.labels?.[0]?.textContent ?? one?.textContent
    );
  const tabTo = async (name) => {
    for (let count = 0; !name.test(await focused() ?? ""); count++) {
      assert(count < 30, `Tab does not reach ${name}`);
      await keyboard.press("Tab");
    }
  };
  const press = async (name) => await tabTo(name).then(() => keyboard.press("Enter"));
  const screen = async (id) => {
    await page.locator(`dialog[data-screen="${id}"]`).waitFor();
    await inspect(viewer, id);
  };

  await viewer.button(/^Play/).waitFor();
  await inspect(viewer, "start");
  await keyboard.press("Enter");
  await screen("analytics");
  await press(/^No, thanks/);
  await page.locator("dialog[data-screen=unlock]").waitFor();
  await keyboard.type("wrong\n");
  await viewer.alert.waitFor();
  await screen("unlock");
  await keyboard.press("Control+a");
  await keyboard.type(`${code}\n`);
  await viewer.event("playing", 2);
  await keyboard.press("Space");
  await until(() => viewer.get("paused"), "the pause");
  await viewer.seek(2.5);
  await tabTo(/^Position/);
  await keyboard.press("ArrowRight");
  await viewer.button(/^On/).waitFor();
  await keyboard.press("i");
  await inspect(viewer, "playing");
  await keyboard.press("i");

  for (const [name, id] of [[/^Subtitles and sound/, "tracks"], [/^Titles/, "titles"]]) {
    await press(name);
    await screen(id);
    await keyboard.press("Escape");
    await until(async () => name.test(await focused()), "the focus to come back");
  }
  for (const key of ["?", "y"]) {
    await keyboard.press(key);
    await screen(await viewer.dialog.getAttribute("data-screen"));
    await keyboard.press("Escape");
    await viewer.dialog.waitFor({ state: "detached" });
  }
  await press(/^Full screen/);
  assert.equal((await viewer.event("fullscreenchange")).fullscreen, true);
  await keyboard.press("f");
  assert.equal((await viewer.event("fullscreenchange", 2)).fullscreen, false);

  await press(/^On/);
  await page.locator("dialog[data-screen=questionnaire]").waitFor();
  await keyboard.press("ArrowDown");
  await screen("questionnaire");
  await keyboard.press("Enter");
  await screen("answered");
  await keyboard.press("Enter");
  await screen("end");
  await press(/^Watch again/);
  await viewer.event("loadedmetadata", 2);
});

testWith(
  NEEDS,
  "a touch brings the bar before it pauses, and the system's controls and a floating window work",
  async () => {
    using folder = tempFolder();
    const { url } = await course(folder, {
      access: "player",
      titles: [{ name: "Moon", file: "clip.mp4" }],
      rules: undefined,
    });
    await using browser = await launch("chromium");
    const before = () => {
      const handlers = globalThis.handlers = {};
      navigator.mediaSession.setActionHandler = (action, handler) => handlers[action] = handler;
    };
    await using viewer = await visit(browser, url, { ...PHONE, before });
    const { page } = viewer;
    await viewer.button(/^Play/).tap();
    await page.locator(".stage:not(.awake)").waitFor();
    for (const paused of [false, true]) {
      await page.touchscreen.tap(180, paused ? 300 : 100);
      await page.locator(".stage.awake").waitFor();
      assert.equal(await viewer.get("paused"), paused);
    }
    await page.getByRole("slider", { name: "Position" }).tap();
    assert(Math.abs((await viewer.event("seeked")).position - 6) < 0.2);

    assert.equal(await page.evaluate(() => navigator.mediaSession.metadata.title), "Moon");
    await page.evaluate(() => handlers.seekto({ seekTime: 1 }));
    assert.equal((await viewer.event("seeked", 2)).position, 1);
    await viewer.button("Picture in picture").tap();
    await page.getByRole("button", { name: "Picture in picture", pressed: true }).waitFor();
    assert.deepEqual(viewer.problems, []);
  },
);
