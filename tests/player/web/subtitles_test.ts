import assert from "node:assert/strict";
import { tempFolder } from "../../support/run.ts";
import { FONT_PACKAGES, LINES } from "../../support/subtitles.ts";
import { testWith } from "../../support/system.ts";
import { launch, visit, webCarrier } from "../../support/web.ts";

testWith(
  ["ffmpeg", "chromium", ...FONT_PACKAGES],
  "a page shows ruby, the reel's fonts, and the viewer's size and delay",
  async () => {
    using folder = tempFolder();
    const text = `${LINES.hi[1]}\n<ruby>小麦粉<rt>こむぎこ</rt></ruby>を混ぜる`;
    Deno.writeTextFileSync(folder.file("a.vtt"), `WEBVTT\n\n00:08.000 --> 00:10.000\n${text}\n`);
    const { url } = await webCarrier(folder, {
      fonts: ["Noto Serif Devanagari"],
      titles: [{ file: "clip.mp4", subtitles: "a.vtt" }],
    });
    await using browser = await launch("chromium");
    await using viewer = await visit(browser, url);
    const { page } = viewer;
    await viewer.start();
    await viewer.event("playing");
    await viewer.call("pause");
    await viewer.seek(8.1);
    const [ruby, over] = [page.locator(".caption ruby"), page.locator(".caption rt")];
    const base = await ruby.boundingBox();
    assert.equal(await over.textContent(), "こむぎこ");
    assert.ok((await over.boundingBox()).y < base.y);

    const session = await viewer.context.newCDPSession(page);
    await Promise.all(["DOM.enable", "CSS.enable"].map((command) => session.send(command)));
    const find = (node) =>
      node.attributes?.includes("caption")
        ? node
        : [...node.children ?? [], ...node.shadowRoots ?? []].map(find).find(Boolean);
    const { root } = await session.send("DOM.getDocument", { depth: -1, pierce: true });
    const { fonts } = await session.send("CSS.getPlatformFontsForNode", { nodeId: find(root).nodeId });
    assert.ok(fonts.every(({ isCustomFont }) => isCustomFont), JSON.stringify(fonts));
    assert.ok(fonts.some(({ familyName }) => familyName.startsWith("Noto Serif Devanagari")), JSON.stringify(fonts));

    for (const key of "++") await page.keyboard.press(key);
    await viewer.event("subtitlestyle", 2);
    assert.ok(Math.abs((await ruby.boundingBox()).width / base.width - 1.5) < 0.05);
    for (const key of "xx") await page.keyboard.press(key);
    await ruby.waitFor({ state: "detached" });
    assert.deepEqual(viewer.problems, []);
  },
);
