import assert from "node:assert/strict";
import { tempFolder } from "../../support/run.ts";
import { FONT_PACKAGES } from "../../support/subtitles.ts";
import { testWith } from "../../support/system.ts";
import { launch, visit, webCarrier } from "../../support/web.ts";

/** Where each letter of an element's text is drawn. */
const lettersOf = (locator) =>
  locator.evaluate(({ firstChild: node }) =>
    [...node.data.matchAll(/\p{L}/gu)].map(({ 0: letter, index }) => {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + letter.length);
      const { x, y } = range.getBoundingClientRect();
      return { letter, x, y };
    })
  );

testWith(["ffmpeg", "chromium", ...FONT_PACKAGES], "a page sets its sentences as the desktop does", async (t) => {
  using folder = tempFolder();
  const name = "コンピューター".repeat(6);
  const { url } = await webCarrier(folder, { name, titles: [{ file: "clip.mp4" }] });
  await using browser = await launch("chromium");

  await t.step("Arabic that starts with a Latin name runs right to left", async () => {
    await using viewer = await visit(browser, url, { locale: "ar" });
    await viewer.page.locator(".welcome button").click();
    await viewer.event("playing");
    await viewer.page.keyboard.press("i");
    const letters = await lettersOf(viewer.page.locator("dd", { hasText: "aac" }));
    assert.equal(letters[0].letter, "a");
    assert.ok(letters[0].x > letters.at(-1).x, JSON.stringify(letters));
  });

  await t.step("no Japanese line starts with a small kana or a long-vowel mark", async () => {
    await using viewer = await visit(browser, url, { locale: "ja" });
    for (let width = 300; width < 460; width += 20) {
      await viewer.page.setViewportSize({ width, height: 640 });
      const letters = await lettersOf(viewer.page.locator(".welcome h1"));
      const starts = letters.filter(({ y }, index) => y > letters[index - 1]?.y).map(({ letter }) => letter);
      assert.match(starts.join(""), /^[^ーュ]+$/);
    }
  });
});
