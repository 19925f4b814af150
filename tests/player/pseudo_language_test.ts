// The pseudo-language has no plain Latin letter, is longer than English, and puts each text between ‹ and ›.
import assert from "node:assert/strict";
import { Reel } from "../../mod.ts";
import { entriesOfReel } from "../../player/core/playlist.ts";
import { PSEUDO_LANGUAGE } from "../../protocol/catalogue/languages.ts";
import { tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { launch } from "../support/web.ts";
import { tourDesktop, tourStop, tourWeb } from "./screen-tour.ts";
import { MemoryDisplay } from "./support.ts";

const SCREENS = 17;
/** Addresses, codes, the names of formats and errors, and what is printed on keys. */
const NOT_WORDS =
  /\[x\]|\S*publisher\.example\S*|\b\w{5}(-\w{5}){4}\b|\b(mov|h264|yuv420p|aac|memory|web|reel-damaged|part-missing|Alt|Tab|[A-Z])\b/g;

function assertCatalogued(text, screen) {
  assert.deepEqual(text.replace(NOT_WORDS, "").match(/[a-z]+/gi), null, `${screen} has words from elsewhere`);
  assert.ok(!text.includes("…"), `${screen} shortens a text: ${text}`);
  assert.equal(text.split("‹").length, text.split("›").length, `${screen} cuts a text: ${text}`);
}

testWith(["ffmpeg", "chromium"], "every word on every screen is the catalogue's, and none is cut off", async (t) => {
  using folder = tempFolder();
  await using stop = await tourStop(folder);
  // Tall, so that no form scrolls.
  for (const [name, size] of [["a window", { width: 640, height: 900 }], ["a terminal", { width: 80, height: 120 }]]) {
    await t.step(name, async () => {
      await using reel = await Reel.open(stop.reel.path);
      const tour = { entries: entriesOfReel(reel, () => false), code: stop.code, stateFolder: folder.file(name) };
      const openDisplay = () => new MemoryDisplay({ characters: name === "a terminal", size });
      const seen = [];
      await tourDesktop(tour, PSEUDO_LANGUAGE, openDisplay, (screen, pieces) => {
        const text = pieces.flatMap(({ lines, text }) => lines?.map((line) => line.text) ?? text ?? []).join("\n");
        assertCatalogued(text, screen);
        if (text.includes("‹")) seen.push(screen);
        for (const { x, width, lines = [{ left: 0, width }], text } of pieces.filter((one) => one.lines ?? one.text)) {
          for (const line of lines) {
            const [left, right] = [line.left, line.left + line.width];
            const fits = left >= -1 && right <= width + 1 && x + left >= 0 && x + right <= size.width;
            assert.ok(fits, `${screen}: "${line.text ?? text}" does not fit`);
          }
        }
      });
      assert.ok(seen.length >= SCREENS, seen.join());
    });
  }

  await t.step("a page", async () => {
    await using browser = await launch("chromium");
    let count = 0;
    await tourWeb(browser, stop, { locale: "en-XA", viewport: { width: 420, height: 740 } }, async (screen, page) => {
      const { text, cut } = await page.locator(".stage").evaluate((stage) => {
        const all = [...stage.querySelectorAll("*")].filter((element) => element.checkVisibility());
        const labels = all.flatMap((one) =>
          ["aria-label", "aria-valuetext", "title", "alt"].map((name) => one.getAttribute(name))
        );
        // What is only for a screen reader is one pixel wide.
        const holdsWords = (one) => one.offsetWidth > 1 && one.children.length === 0 && one.textContent.includes("‹");
        const isCut = (one) => one.scrollWidth > one.clientWidth + 1 || one.getBoundingClientRect().right > innerWidth;
        const cut = all.filter((one) => (holdsWords(one) || one.matches("dialog, .panel")) && isCut(one));
        return { text: [stage.innerText, ...labels].join("\n"), cut: cut.map((one) => one.textContent) };
      });
      assertCatalogued(text, screen);
      assert.deepEqual(cut, [], screen);
      count += Number(text.includes("‹"));
    });
    assert.ok(count >= SCREENS, `${count} screens`);
  });
});
