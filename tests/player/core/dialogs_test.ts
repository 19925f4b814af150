import assert from "node:assert/strict";
import { button, checkbox, formScreen, heading, input, radio, valuesOf } from "../../../screens/form-fields.ts";
import { MAX_RESUME_POINTS } from "../../../player/core/resume-points.ts";
import { brandOf } from "../../../player/core/dialogs/brand.ts";
import { endForm } from "../../../player/core/dialogs/menus.ts";
import { ViewerState } from "../../../player/desktop/host/viewer-state.ts";
import { randomCode } from "../../../engine/reel/code.ts";
import { assertNear, smallClip } from "../../support/playback.ts";
import { ROOT, tempFolder, until } from "../../support/run.ts";
import { exists } from "../../support/system.ts";
import { MemoryDisplay, runPlayer, studio } from "../support.ts";

const LOCKED = { access: "code", preview: 1, titles: [{ file: "clip.mp4", name: "Lesson" }] };

Deno.test("a wrong code says why and stays; the right one goes on from the same frame and is remembered", async () => {
  await using place = await studio();
  const branding = { wording: { unlockHeading: "Weiter geht’s <b>" }, buy: "https://example.com/kaufen" };
  const { entries, codes: [code] } = await place.pack({ ...LOCKED, branding });
  const [display, stateFolder] = [new MemoryDisplay(), place.file("state")];
  await using run = await runPlayer(entries, { display, stateFolder });
  await run.next("screen", { id: "unlock" });
  assert.match(display.text, /Weiter geht’s <b>.*example\.com\/kaufen/);

  const wrong = randomCode();
  display.emit({ type: "text", text: wrong });
  display.press("Enter");
  await until(() => display.text.includes("not one of the codes"), "the refusal");
  assert.ok(display.text.includes(wrong));
  assert.ok(!exists(stateFolder));

  display.press("Ctrl+a");
  display.emit({ type: "paste", text: ` ${code.toLowerCase()}\n` });
  display.press("Enter");
  await run.next("screen", { id: "end" });
  assert.deepEqual(run.frames.map(({ positionSeconds }) => Math.round(positionSeconds * 30)), [...Array(120).keys()]);
  assert.ok(!JSON.stringify(run.events).toUpperCase().includes(code));
  assert.equal(Deno.statSync(`${stateFolder}/viewer.json`).mode & 0o777, 0o600);

  await using again = await runPlayer(await place.open(), { stateFolder });
  assert.equal((await again.result).report.outcome, "ended");
});

Deno.test("the unlock screen leads back to the free part, and Escape on it quits", async () => {
  await using place = await studio();
  const display = new MemoryDisplay();
  await using run = await runPlayer((await place.pack(LOCKED)).entries, { display });
  await run.next("screen", { id: "unlock" });
  display.clickText("Free part again");
  await run.next("screen", { id: "unlock" });
  display.press("Escape");
  const { report, error } = await run.result;
  assert.deepEqual([report.outcome, report.video.presented, error], ["quit", 60, undefined]);
});

Deno.test("unlocking after a look at the titles still goes on by itself", async () => {
  await using place = await studio();
  const { entries, codes: [code] } = await place.pack({ ...LOCKED, titles: ["clip.mp4", "clip.mp4"] });
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display, end: false });
  await run.next("screen", { id: "unlock" });
  display.emit({ type: "text", text: code });
  display.clickText("Titles");
  await run.next("screen", { id: "titles" });
  display.press("Escape");
  await run.next("screen", { id: "unlock" });
  display.clickText("Unlock");
  assert.equal((await run.result).report.video.presented, 240);
});

Deno.test("an unattended display waits for nobody", async () => {
  await using place = await studio();
  for (const [access, outcome] of [["code", "locked"], ["open", "ended"]]) {
    const { entries } = await place.pack({ access, titles: ["clip.mp4"] });
    await using run = await runPlayer(entries, { display: new MemoryDisplay(), unattended: true });
    assert.equal((await run.result).report.outcome, outcome);
  }
});

Deno.test("a title with no preview asks for its code, and a code for a hidden title adds it to the menu", async () => {
  await using place = await studio();
  const { entries, codes: [first, second] } = await place.pack({
    titles: [{ file: "clip.mp4", name: "Paid", access: "code", preview: 0 }, {
      file: "clip.mp4",
      name: "Bonus",
      hidden: true,
    }],
    codes: [{ count: 1, titles: [1] }, { count: 1, titles: [2] }],
  });
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display });
  await run.next("screen", { id: "unlock" });
  display.emit({ type: "text", text: second });
  display.press("Enter");
  await until(() => display.text.includes("opens other titles"), "the refusal");
  display.press("Ctrl+u");
  display.emit({ type: "text", text: first });
  display.press("Enter");
  await run.next("screen", { id: "end" });
  assert.equal(run.frames.length, 240);
  assert.match(display.text, /Paid.*Bonus/);
});

Deno.test("the end screen replays, goes to a title, and has another link for a viewer who is offline", async () => {
  await using place = await studio({ "more.html": "<p>More" });
  const url = {
    message: "See our site",
    online: "https://example.com/",
    offlineMessage: "No network",
    offline: "more.html",
  };
  const { entries } = await place.pack({
    startup: { url },
    titles: ["clip.mp4", { file: "clip.mp4", name: "Second" }],
  });
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display });
  await run.next("screen", { id: "end" });
  const links = (online) =>
    endForm(run.player, brandOf(undefined, run.player.words), online, undefined, { progressOf() {} }).screen.fields
      .filter(({ name }) => /link|page/.test(name)).map((
        { label, text },
      ) => [label, text]);
  assert.deepEqual([links(true), links(false)], [[["See our site", "example.com"]], [["No network", "more.html"]]]);
  display.press("Enter");
  await run.next("screen", { id: "end" });
  display.clickText("Second");
  await run.next("screen", { id: "end" });
  display.press("Escape");
  const { report } = await run.result;
  assert.deepEqual([report.outcome, report.video.presented], ["ended", 5 * 120]);
});

Deno.test("only a viewer who chose to be remembered is offered to go on from where they stopped", async () => {
  await using place = await studio({ "clip.mp4": await smallClip({ seconds: 12 }) });
  const [entries, stateFolder] = [[{ name: "Film", input: place.file("clip.mp4") }], place.file("state")];
  for (const chooses of [false, true]) {
    const display = new MemoryDisplay();
    await using run = await runPlayer(entries, { display, stateFolder, paused: true });
    await run.player.seek(6);
    display.press("t");
    await run.next("screen", { id: "titles" });
    display.press("Tab", ...chooses ? [" "] : [], "Escape");
    await run.next("screenclose");
    await run.player.dispose();
    assert.equal(exists(stateFolder), chooses);
  }
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display, stateFolder });
  await run.next("screen", { id: "resume" });
  assert.match(display.text, /You stopped “Film” at 0:06/);
  display.press("Enter");
  assertNear((await run.next("seeked")).position, 6, 0.001);
  await run.result;
  assert.deepEqual(new ViewerState(stateFolder).get("places"), []);
});

Deno.test("only so many places are kept", async () => {
  await using place = await studio({ "clip.mp4": await smallClip({ seconds: 12 }) });
  const stateFolder = place.file("state");
  new ViewerState(stateFolder).set(
    "places",
    Array.from({ length: MAX_RESUME_POINTS }, (_, key) => ({ key, seconds: 5 })),
  );
  const options = { display: new MemoryDisplay(), stateFolder, paused: true, playback: { startSeconds: 6 } };
  await using run = await runPlayer([{ name: "Film", input: place.file("clip.mp4") }], options);
  await run.player.dispose();
  const places = new ViewerState(stateFolder).get("places");
  assert.deepEqual([places.length, places[0].seconds, places.at(-1).key], [
    MAX_RESUME_POINTS,
    6,
    MAX_RESUME_POINTS - 2,
  ]);
});

Deno.test("a form checks what is filled in, leaves out what does not apply, and pauses playback meanwhile", async () => {
  const display = new MemoryDisplay();
  await using run = await runPlayer([{ name: "A", input: await smallClip() }], { display, paused: true });
  const screen = formScreen("survey", [
    heading("About you"),
    input("age", "Age", { numeric: true, mandatoryEntry: true }),
    radio("role", "pupil", "Pupil"),
    radio("role", "teacher", "Teacher"),
    input("school", "School", { mandatoryEntry: true }),
    checkbox("news", "Send news"),
    button("send", "Send"),
    button("skip", "Skip"),
  ]);
  run.player.play();
  const answer = run.player.ask({ screen, omit: () => valuesOf(screen).role === "teacher" ? [] : ["school"] });
  await run.next("screen");
  assert.equal(run.player.state, "paused");
  display.press("Enter");
  assert.match(display.text, /needs an answer/);
  assert.doesNotMatch(display.text, /School/);
  display.emit({ type: "text", text: "4x" });
  assert.match(display.text, /takes a number/);
  display.press("ArrowDown", " ", "ArrowDown", " ", "Tab");
  display.emit({ type: "text", text: "Zoë’s 学校" });
  display.press("Enter");
  assert.equal(await answer, "send");
  assert.deepEqual(valuesOf(screen), { age: "4", role: "teacher", school: "Zoë’s 学校", news: "no" });
  assert.equal((await run.result).report.outcome, "ended");
});

Deno.test("a long menu keeps the focus in view and draws only what is", async () => {
  const input = await smallClip();
  const display = new MemoryDisplay();
  const entries = Array.from({ length: 2000 }, (_, index) => ({ name: `Film ${index + 1}.`, input }));
  await using run = await runPlayer(entries, { display, paused: true });
  display.press("t");
  await run.next("screen", { id: "titles" });
  display.press("End", "ArrowUp", "ArrowUp");
  assert.match(display.text, /> Film 2000\./);
  assert.ok(display.layers.size < 30);
});

Deno.test("a broken logo or poster is skipped with one warning each, and markup in a name stays text", async () => {
  const png = Deno.readFileSync(`${ROOT}docs/images/player.png`);
  await using place = await studio({ "logo.png": "not a picture", "cut.png": png.subarray(0, 60), "good.png": png });
  const name = '</tspan></text><rect width="999" height="999" fill="#00ff00"/> & \x01 العربية';
  const { entries } = await place.pack({
    branding: { logo: "logo.png" },
    titles: [{ file: "clip.mp4", poster: "cut.png", name }, { file: "clip.mp4", poster: "good.png" }],
  });
  const display = new MemoryDisplay({ characters: false });
  await using run = await runPlayer(entries, { display, paused: true });
  for (const key of ["t", "Escape", "t"]) {
    display.press(key);
    await run.next(key === "t" ? "screen" : "screenclose");
    await run.player.ports.view.view.settled();
  }
  assert.deepEqual(run.of("warning").map(({ message }) => /logo\.png|cut\.png|$/.exec(message)[0]), [
    "logo.png",
    "cut.png",
  ]);
  const green = ({ image: { data } }) =>
    data.some((value, at) => at % 4 === 1 && value === 255 && data[at - 1] + data[at + 1] === 0);
  assert.ok(display.layers.size > 6 && ![...display.layers.values()].some(green));
});

Deno.test("a viewer's state of version 1 opens; a newer or damaged one is named and left as it is", () => {
  const fixture = new ViewerState(`${ROOT}tests/fixtures/viewer-state-v1`, assert.fail);
  assert.equal(fixture.get("places")[0].seconds, 12.5);
  for (
    const [text, problem] of [['{"version": 2, "values": {}}', /version 2, from a newer/], ["{", /Mend or delete/]]
  ) {
    using folder = tempFolder();
    Deno.writeTextFileSync(folder.file("viewer.json"), text);
    const warnings = [];
    const state = new ViewerState(folder.path, (message) => warnings.push(message));
    assert.deepEqual([state.set("a", 1), state.set("b", 2), state.get("a"), warnings.length], [false, false, 1, 1]);
    assert.match(warnings[0], problem);
    assert.equal(Deno.readTextFileSync(folder.file("viewer.json")), text);
  }
});
