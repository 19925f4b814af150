// The core on fake ports. Nothing here loads FFmpeg, which the last test checks.
import assert from "node:assert/strict";
import { BioscopeError } from "../../../engine/errors.ts";
import { Statistics } from "../../../engine/playback/statistics.ts";
import { VirtualClock } from "../../../engine/sync/virtual-clock.ts";
import { PlayerCore } from "../../../player/core/player.ts";
import { runtimeClosure } from "../../support/imports.ts";

const CODE = "open sesame";
const STEP_SECONDS = 0.25;

/** Counts time on the clock, and stops at the preview's end while its title is locked. */
class FakePlayback extends EventTarget {
  info = { container: "fake", streams: [] };
  paused = true;
  seeking = false;
  seekable = true;
  ended = false;
  videoStream = 0;
  audioStream = null;
  #cancel;

  constructor(clock, { reel, title }, { startSeconds }) {
    super();
    Object.assign(this, { clock, reel, title, currentTime: startSeconds, duration: title.durationSeconds });
  }
  #tell(type, detail) {
    this.dispatchEvent(Object.assign(new Event(type), detail));
  }
  #run() {
    this.#cancel?.();
    this.#cancel = this.clock.setTimer(this.clock.now() + STEP_SECONDS, () => {
      this.currentTime += STEP_SECONDS;
      this.ended = this.currentTime >= this.duration;
      if (this.ended) return this.#tell("ended");
      if (this.currentTime >= this.title.previewSeconds && !this.reel.isUnlocked()) {
        return this.#tell("locked", { error: new BioscopeError("locked", "title-locked", "The preview ends.") });
      }
      this.#run();
      this.#tell("timeupdate");
    });
  }
  play() {
    this.paused = false;
    this.#run();
    this.#tell("playing");
  }
  retry() {
    this.play();
  }
  pause() {
    this.paused = true;
    this.#cancel?.();
  }
  seek(seconds) {
    this.currentTime = seconds;
    this.#tell("seeking");
    this.#tell("seeked");
  }
  dispose() {
    this.pause();
  }
}

/** A player of one ten-second title. `answer` is the viewer: it gets each form, and gives the button to press. */
function fakePlayer({ access = "open", hotspots, answer } = {}) {
  let unlocked = access === "open";
  const title = {
    number: 1,
    name: "One",
    access,
    durationSeconds: 10,
    previewSeconds: 2,
    subtitles: [],
    sections: { hotspots },
  };
  const reel = {
    id: "fake",
    sections: {},
    titles: [title],
    isUnlocked: () => unlocked,
    unlock(code) {
      unlocked ||= code === CODE;
      return unlocked ? [1] : Promise.reject(new BioscopeError("locked", "code-wrong", "No."));
    },
  };
  const clock = new VirtualClock();
  const [events, opened, store, seen] = [[], [], new Map(), {}];
  const view = answer && {
    interactive: true,
    start: (requestLoad) => requestLoad(),
    load: async (features) => void (seen.features = await features),
    setTitle: ({ entry }) => seen.title = entry.name,
    show: async (form) => await answer(form),
    dispose: () => seen.disposed = true,
  };
  const player = new PlayerCore([{ name: "One", input: new Uint8Array(), reel, title }], { end: false }, () => ({
    playback: {
      clock,
      framesLeft: Infinity,
      open: (entry, request) => new FakePlayback(clock, entry, request),
      report: (outcome, seconds, error) => new Statistics(clock).report(outcome, "fake", seconds, error),
    },
    view,
    store,
    host: { language: "en", openUrl: (url) => opened.push(url) },
  }));
  player.onEvent((event) => events.push(event));
  const positions = (wanted) => events.filter(({ type }) => type === wanted).map(({ position }) => position);
  return { player, positions, opened, store, seen };
}

Deno.test("the core plays a title to its end", async () => {
  const { player, positions } = fakePlayer();
  const { report } = await player.run();
  assert.deepEqual([report.outcome, report.positionSeconds, positions("ended")], ["ended", 10, [10]]);
});

Deno.test("with no view, the core closes as locked at the preview's end", async () => {
  const { report, error } = await fakePlayer({ access: "code" }).player.run();
  assert.deepEqual([report.outcome, report.positionSeconds, error.code], ["locked", 2, "title-locked"]);
});

Deno.test("the core asks for a code, refuses a wrong one, and goes on with the right one", async () => {
  const problems = [];
  const answer = async ({ screen, submit }) => {
    for (const code of ["wrong", CODE]) {
      screen.field("code").setText(code);
      problems.push(await submit("unlock", screen));
    }
    return "unlock";
  };
  const { player, positions, seen } = fakePlayer({ access: "code", answer });
  assert.equal((await player.run()).report.outcome, "ended");
  assert.deepEqual(problems, [{ code: "No." }, undefined]);
  assert.deepEqual(["locked", "unlockfailed", "unlocked", "ended"].map(positions), [[2], [2], [2], [10]]);
  assert.deepEqual([seen.title, seen.disposed], ["One", true]);
});

Deno.test("a click on a hot-spot opens its link through the host, and seeks", async () => {
  const path = [{ at: 0, x: 0.5, y: 0.5, width: 0.25, height: 0.25 }];
  const actions = [{ do: "url", url: "https://example.com/more" }, { do: "seek", to: 8 }];
  const { player, positions, opened, seen } = fakePlayer({
    hotspots: [{ id: "more", from: 1, to: 5, path, actions }],
    answer: assert.fail,
  });
  const hits = [];
  player.onEvent(({ type, position }) => {
    if (type !== "timeupdate" || ![0.5, 3].includes(position)) return;
    hits.push(...[{ x: 0.1, y: 0.1 }, { x: 0.6, y: 0.6 }].map((point) => seen.features.hotspots().click(point)));
  });
  await player.run();
  assert.deepEqual(hits, [false, false, false, true]);
  assert.deepEqual([opened, positions("hotspot"), positions("seeked")], [["https://example.com/more"], [3], [8]]);
});

Deno.test("these tests load no FFmpeg", async () => {
  const loaded = await runtimeClosure(["tests/player/core/ports_test.ts"]);
  assert(loaded.includes("player/core/hotspots/actions.ts"));
  assert.deepEqual(loaded.filter((path) => /ffmpeg|node-av|desktop/.test(path)), []);
});
