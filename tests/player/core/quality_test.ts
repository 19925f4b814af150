import assert from "node:assert/strict";
import { barState, timeText } from "../../../player/core/view/bar-state.ts";
import { until } from "../../support/run.ts";
import { ffmpegDash } from "../../support/streams.ts";
import { testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer } from "../support.ts";

testWith(["ffmpeg"], "the quality menu lists the renditions, best first, and the one chosen plays", async () => {
  const display = new MemoryDisplay({ size: { width: 120, height: 60 } });
  await using run = await runPlayer([{ name: "Stream", input: await ffmpegDash() }], { display, paused: true });
  display.emitPointer("pointermove", { x: 5, y: 5 });
  await until(() => display.text.includes("quality"), "the bar's button");
  display.clickText("quality");
  await until(() => /Automatic \(now 72p\).*72p · \d+ kbit\/s.*54p.*36p/.test(display.text), "the menu");
  display.press("ArrowDown", "ArrowDown", " ", "Enter");
  await until(() => run.player.playback.renditionChoice === 2, "the choice");
  run.player.play();
  await run.next("renditionchange", { width: 96, height: 54 });

  const liveWindow = { startSeconds: 100, liveSeconds: 160, endSeconds: 166 };
  const { playlist, words } = run.player;
  const textAt = (currentTime) =>
    timeText(
      barState(
        { playlist, words, currentTime, playbackRate: 1, playback: { liveWindow } },
        { sources: [], sounds: [] },
        { chapters: [] },
      ),
    );
  assert.deepEqual([textAt(159), textAt(135)], ["Live", "−0:25"]);
});
