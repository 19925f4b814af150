import assert from "node:assert/strict";
import { tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { BROWSERS, CLIP_SECONDS, launch, soundCard, staticHost, visit } from "../../support/web.ts";
import { course, PREVIEW_SECONDS, TRAP } from "./course.ts";

/** That of FFmpeg's sine. */
const AMPLITUDE = 1 / 8;

async function wholeWay(viewer, { code }, card) {
  const { page, dialog, button } = viewer;
  await page.getByRole("heading", { name: `Sky </title>${TRAP}` }).waitFor();
  assert.deepEqual([await viewer.get("duration"), await viewer.get("paused")], [CLIP_SECONDS, true]);

  const { hertz, amplitude } = await card.hear(() => viewer.start().then(() => viewer.event("locked")));
  assert(Math.abs(hertz - 440) <= 10 && Math.abs(amplitude / AMPLITUDE - 1) < 0.15, `${hertz} Hz at ${amplitude}`);
  assert.deepEqual([await viewer.get("currentTime"), await viewer.get("paused")], [PREVIEW_SECONDS, true]);

  await viewer.enterCode("ABCDE");
  assert.match(await viewer.alert.textContent(), /mistyped/);
  await viewer.enterCode(code.toLowerCase());
  await dialog.waitFor({ state: "detached" });
  await viewer.reaches(PREVIEW_SECONDS + 0.3);

  await viewer.call("pause");
  for (const seconds of [10.5, 4.05, 7.95]) {
    await viewer.seek(seconds);
    await until(async () => await viewer.secondShown() === Math.floor(seconds), `the picture of ${seconds} s`);
  }
  assert.equal(await page.locator(".caption").textContent(), "Un café <b>");

  await button(`On ${TRAP}`).click();
  assert.equal((await viewer.event("hotspot")).id, "on");
  await viewer.event("ended");
  await dialog.getByLabel("teacher").check();
  await dialog.getByLabel("Years").fill("70");
  await button("Send answers").click();
  assert.match(await viewer.alert.textContent(), /60/);
  await dialog.getByLabel("Years").fill("7");
  await page.keyboard.press("Enter");
  await dialog.getByText("Welcome, colleague.").waitFor();
  await button("Continue").click();

  assert.equal((await viewer.event("trackchange")).name, "For teachers");
  await viewer.seek(CLIP_SECONDS - 0.3);
  await page.getByRole("heading", { name: "Thank you for watching" }).waitFor();
  await button("Close").click();
  assert.equal((await viewer.event("close")).outcome, "ended");
  await page.getByRole("heading", { name: /^Sky/ }).waitFor();
  assert.deepEqual(viewer.problems, []);
}

for (const name of BROWSERS) {
  testWith(
    [name, "ffmpeg", "pulseaudio"],
    `a carrier plays from its start to its end screen, from a folder and a host [${name}]`,
    async () => {
      using folder = tempFolder();
      const carrier = await course(folder);
      assert.deepEqual(carrier.notices, []);
      await using card = await soundCard(folder);
      await using host = staticHost(carrier.path);
      await using browser = await launch(name, card.options);
      for (const url of [carrier.url, host.url]) {
        const requests = [];
        await using viewer = await visit(browser, "about:blank");
        viewer.page.on("request", (request) => requests.push(request.url()));
        await viewer.page.goto(url);
        await wholeWay(viewer, carrier, card);
        const own = (address) => /^(blob|data):/.test(address) || address.startsWith(new URL(".", url).href);
        assert.deepEqual(requests.filter((address) => !own(address)), []);
      }
    },
  );
}
