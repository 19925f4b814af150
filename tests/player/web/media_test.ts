import assert from "node:assert/strict";
import { join } from "node:path";
import { ffmpeg, tone } from "../../support/ffmpeg.ts";
import { identity } from "../../support/reels.ts";
import { tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import {
  BROWSERS,
  CLIP_SECONDS,
  colourClip,
  launch,
  soundCard,
  staticHost,
  visit,
  webCarrier,
} from "../../support/web.ts";
import { inspect } from "./inspect.ts";

/** Each is made from the clip, with these options. */
const FORMS = {
  "copy.mkv": "-c copy",
  "fragments.mp4": "-c copy -movflags frag_keyframe+empty_moov+delay_moov",
  "vp9.webm": "-c:v libvpx-vp9 -deadline realtime -g 30 -c:a libopus",
  "vp8.webm": "-c:v libvpx -deadline realtime -g 30 -c:a libvorbis",
  "short-sound.mp4": "-c:v copy -af atrim=end=3",
  "silent.mov": "-c copy -an",
  "sound.mp3": "-vn",
};

for (const name of BROWSERS) {
  testWith(
    [name, "ffmpeg", "pulseaudio"],
    `each form of media plays its preview, seeks exactly and ends [${name}]`,
    async () => {
      using folder = tempFolder();
      const clip = await colourClip(folder.file("clip.mp4"));
      for (const [file, options] of Object.entries(FORMS)) await ffmpeg("-i", [clip], options, [folder.file(file)]);
      const titles = Object.keys(FORMS).map((file) => ({ file, name: file, preview: 1.5 }));
      const { url, reel } = await webCarrier(folder, { access: "code", titles });
      await using card = await soundCard(folder);
      await using browser = await launch(name, card.options);
      await using viewer = await visit(browser, url);
      await viewer.set({ playbackRate: 4 });
      await viewer.start();
      for (const [index, { file }] of titles.entries()) {
        const { position } = await viewer.event("locked", index + 1);
        assert.equal(position, 1.5, file);
        await viewer.dialog.getByRole("button", { name: "Titles" }).click();
        await viewer.button(titles[(index + 1) % titles.length].file).click();
      }
      await viewer.enterCode(reel.code);
      await viewer.event("unlocked");
      for (const [index, { file }] of titles.entries()) {
        await viewer.call("pause");
        await viewer.seek(7.5);
        if (!file.endsWith("mp3")) await until(async () => await viewer.secondShown() === 7, `the picture of ${file}`);
        await viewer.seek(CLIP_SECONDS - 1);
        await viewer.call("play");
        await viewer.event("ended", index + 1);
        if (index + 1 < titles.length) await viewer.event("loadedmetadata", titles.length + index + 2);
      }
      assert.deepEqual([viewer.problems, await viewer.seen("error")], [[], []]);
    },
  );
}

testWith(
  ["chromium", "ffmpeg", "pulseaudio"],
  "sound tracks, speed, steps, chapters and resuming work in a page",
  async () => {
    using folder = tempFolder();
    const chapters = [["One", 0, 6], ["Two", 6, 12]].map(([title, start, end]) =>
      `[CHAPTER]\nTIMEBASE=1/1\nSTART=${start}\nEND=${end}\ntitle=${title}\n`
    );
    Deno.writeTextFileSync(folder.file("chapters.txt"), `;FFMETADATA1\n${chapters.join("")}`);
    const inputs = ["-i", [await colourClip(folder.file("clip.mp4"))], tone(CLIP_SECONDS, 880), "-i", [
      folder.file("chapters.txt"),
    ]];
    await ffmpeg(...inputs, "-map 0 -map 1 -map_chapters 2 -c:v copy -metadata:s:a:1 language=deu", [
      folder.file("two.mp4"),
    ]);
    const { url } = await webCarrier(folder, { titles: [{ file: "two.mp4", name: "Film" }] });
    await using card = await soundCard(folder);
    await using browser = await launch("chromium", card.options);
    await using viewer = await visit(browser, url);
    const { keyboard } = viewer.page;
    await viewer.start();
    await viewer.event("playing");
    await keyboard.press("a");
    await viewer.event("streamchange");
    await viewer.set({ playbackRate: 2, volume: 0.5 });
    const { hertz, amplitude } = await card.hear(async () => await viewer.reaches(await viewer.get("currentTime") + 3));
    assert(Math.abs(hertz - 880) <= 20 && Math.abs(amplitude * 16 - 1) < 0.2, `${hertz} Hz at ${amplitude}`);

    await viewer.call("pause");
    await viewer.seek(2);
    await keyboard.press("PageDown");
    await viewer.page.getByText("Film · Two").waitFor();
    for (const [count, key, second] of [[1, ",", 5], [2, ".", 6]]) {
      await until(async () => (await viewer.seen("seeked")).length > count, "the seek before");
      await keyboard.press(key);
      await viewer.event("step", count);
      await until(async () => await viewer.secondShown() === second, `the frame after ${key}`);
    }

    await keyboard.press("t");
    await viewer.dialog.getByRole("checkbox").check();
    await viewer.button("Back").click();
    await viewer.dialog.waitFor({ state: "detached" });
    await viewer.page.reload();
    await viewer.start();
    await viewer.button("Go on from there").waitFor();
    await inspect(viewer, "resume");
    await viewer.button("Go on from there").click();
    assert.equal(Math.floor((await viewer.event("seeked")).position), 6);
  },
);

testWith(["chromium", "ffmpeg"], "the element plays a reel in anyone's page, by ranges or without", async () => {
  using folder = tempFolder();
  const { path, reel } = await webCarrier(folder, { access: "code", titles: [{ file: "clip.mp4", preview: 1 }] });
  Deno.copyFileSync(reel.path, join(path, "film.reel"));
  await using browser = await launch("chromium");
  for (const ranges of [true, false]) {
    await using store = staticHost(path, { ranges, headers: { "access-control-allow-origin": "*" } });
    const player =
      `<bioscope-player src="${store.url}film.reel" publisher="${identity.fingerprint}"></bioscope-player>`;
    const page =
      `<!DOCTYPE html><link rel=icon href=data:,><script src="player/bioscope-player.js"></script><input autofocus>${player}`;
    Deno.writeTextFileSync(join(path, "page.html"), page);
    const policy =
      `default-src 'none'; script-src 'self'; connect-src ${store.url}; media-src blob:; img-src blob: data:; ` +
      "require-trusted-types-for 'script'";
    await using site = staticHost(path, { headers: { "content-security-policy": policy } });
    await using viewer = await visit(browser, `${site.url}page.html`);
    await assert.rejects(viewer.call("unlock", "ABC"), /mistyped/);
    assert.deepEqual(await viewer.call("unlock", reel.code), [1]);
    assert.equal(await viewer.page.evaluate(() => document.activeElement.localName), "input");
    await viewer.set({ currentTime: 8 });
    await viewer.start();
    await viewer.reaches(8.2);
    assert.deepEqual([viewer.problems, store.requests.every(({ range }) => range)], [[], true]);

    await viewer.player.evaluate((element) => element.setAttribute("src", element.getAttribute("src") + "s"));
    assert.match(await viewer.alert.textContent(), /film\.reels cannot be loaded.*404/);
  }
});
