import assert from "node:assert/strict";
import { MAX_PROGRESS_TITLES } from "../../../player/core/resume-points.ts";
import { ViewerState } from "../../../player/desktop/host/viewer-state.ts";
import { readProject } from "../../../publish/mod.ts";
import { assertNear, smallClip } from "../../support/playback.ts";
import { until } from "../../support/run.ts";
import { exists } from "../../support/system.ts";
import { MemoryDisplay, runPlayer, studio } from "../support.ts";

const SRT = "1\n00:00:00,000 --> 00:00:12,000\nText\n";
const lesson = (name) => ({ file: "clip.mp4", name, subtitles: ["a.de.srt", "a.fr.srt"] });
const COURSE = { access: "code", preview: 0, titles: ["One", "Two", "Three"].map(lesson), codes: [{ count: 1 }] };

const classroom = async () =>
  studio({ "clip.mp4": await smallClip({ seconds: 12 }), "a.de.srt": SRT, "a.fr.srt": SRT });

/** A viewer for whom a title waits as soon as it plays. */
async function seat(place, options) {
  const display = new MemoryDisplay();
  const before = (player) => player.onEvent(({ type }) => type === "playing" && player.pause());
  const run = await runPlayer(await place.open(), { display, stateFolder: place.file("state"), before, ...options });
  return { ...run, display, sees: (text) => until(() => display.text.includes(text), text) };
}

async function firstDay(place, code, ...keys) {
  await using viewer = await seat(place);
  const { player, display, next } = viewer;
  await next("screen", { id: "unlock" });
  display.emit({ type: "text", text: code });
  display.press(...keys, "Enter");
  await next("pause");
  await player.seek(11);
  display.press("Shift+N");
  await next("trackchange", { track: 2 });
  await next("pause");
  await (await player.features.tracks()).selectSubtitles("fr");
  display.press("ArrowDown", "ArrowDown", "5");
  await next("seeked");
}

Deno.test("typing a code is enough to come back to the same place, language and volume", async () => {
  await using place = await classroom();
  await firstDay(place, (await place.pack(COURSE)).codes[0]);
  {
    await using leaver = await seat(place);
    await leaver.next("screen", { id: "resume" });
  }
  await using viewer = await seat(place);
  const { player, display, next, sees } = viewer;
  await sees("You stopped “Two” at 0:06");
  display.press("Enter");
  await next("trackchange");
  assertNear((await next("playing")).position, 6, 0.05);
  await until(() => viewer.of("subtitlechange").at(-1)?.language === "fr", "the subtitles");
  assert.deepEqual([player.track, player.volume, viewer.of("locked")], [2, 0.9, []]);
  display.press("t");
  await sees("One 0:12 (finished) > Two 0:12 (50% watched) Three 0:12 [x] Remember my code");

  display.clickText("Remember my code");
  display.press("Escape");
  await next("screenclose", { id: "titles" });
  await player.dispose();
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(place.file("state/viewer.json"))).values, {});
});

Deno.test("with the box cleared nothing is stored, and a flag comes before what is remembered", async () => {
  await using place = await classroom();
  const { codes: [code] } = await place.pack({ ...COURSE, startup: { subtitles: "de" } });
  await firstDay(place, code, "Tab", " ");
  assert.ok(!exists(place.file("state")));
  await firstDay(place, code);
  for (
    const [options, expected] of [[{}, ["fr", 0.9]], [{ subtitles: "off", playback: { volume: 1 } }, [undefined, 1]]]
  ) {
    await using viewer = await seat(place, { ...options, resume: false });
    await viewer.next("playing");
    const tracks = await viewer.player.features.tracks();
    await until(() => tracks.sources.length > 0, "the subtitles");
    assert.deepEqual([tracks.source?.language, viewer.player.volume], expected);
  }
});

Deno.test("the place is kept while playing, and the progress of only so many titles", async () => {
  await using place = await studio({ "clip.mp4": await smallClip({ seconds: 20 }) });
  const stateFolder = place.file("state");
  const stored = (name) => new ViewerState(stateFolder).get(name);
  const state = new ViewerState(stateFolder);
  state.set("places", []);
  state.set("progress", Array.from({ length: MAX_PROGRESS_TITLES }, (_, key) => ({ key, seconds: 5 })));
  let kept;
  const before = (player) => {
    player.features.dialogs();
    player.onEvent(({ type, position }) => type === "timeupdate" && position > 16 && (kept ??= stored("places")));
  };
  const entries = [{ name: "Film", input: place.file("clip.mp4") }];
  await using run = await runPlayer(entries, { display: new MemoryDisplay(), stateFolder, before });
  await run.result;
  assertNear(kept[0].seconds, 15, 0.3);
  assert.deepEqual([stored("progress").length, stored("progress")[0].finished], [MAX_PROGRESS_TITLES, true]);
});

Deno.test("new reels and plain files have the standard keys, and a first-release reel the classic ones", async () => {
  await using place = await classroom();
  const { entries } = await place.pack({ titles: ["clip.mp4", "clip.mp4"] });
  const old = await place.open(new URL("../../fixtures/reel-v1/sample.reel", import.meta.url).pathname);
  const plain = ["a", "b"].map((name) => ({ name, input: place.file("clip.mp4") }));
  const cases = [[entries, undefined, 1], [plain, undefined, 1], [entries, "classic", 2], [old, undefined, 2]];
  for (const [titles, keymap, track] of cases) {
    const display = new MemoryDisplay();
    await using run = await runPlayer(titles, { display, keymap, paused: true });
    display.press("ArrowRight");
    assert.deepEqual([run.player.track, run.player.currentTime], [track, track === 1 ? 5 : 0]);
  }
});

Deno.test("a project's own texts show in the viewer's language, and one that it lacks is refused by its line", async () => {
  await using place = await classroom();
  await place.pack({ ...COURSE, translations: { de_DE: { texts: { One: "Eins" } }, ger: { texts: { Two: "Zwei" } } } });
  await using viewer = await seat(place, { language: "de-DE" });
  await viewer.sees("um „Eins“ anzusehen");
  viewer.display.emit({ type: "text", text: "x" });
  viewer.display.press("Enter");
  await viewer.sees("Der Code enthält einen Tippfehler");
  assert.match(viewer.of("unlockfailed")[0].message, /^The code is mistyped/);
  viewer.display.clickText("Titel");
  await viewer.sees("Zwei 0:12 (gesperrt)");

  for (
    const [translations, problem] of [
      [{ de: { texts: { Thre: "Drei" } } }, /bad\.jsonc, line \d+.*does not have\. Did you mean "Three"/],
      [{ German: {} }, /is not a language's tag/],
      [{ de: { wording: { savedAs: "In {Datei}" } } }, /savedAs: has no value \{Datei\}\. Its values are \{file\}/],
      [{ de: {}, deu: {} }, /"de" a second time/],
    ]
  ) {
    Deno.writeTextFileSync(place.file("bad.jsonc"), JSON.stringify({ ...COURSE, translations }, null, 1));
    await assert.rejects(readProject(place.file("bad.jsonc")), problem);
  }
});
