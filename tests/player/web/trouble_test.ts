import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { decodePart, encodePart, PART_BYTES } from "../../../protocol/script-parts.ts";
import { ffmpeg, tone } from "../../support/ffmpeg.ts";
import { tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { launch, staticHost, visit, webCarrier } from "../../support/web.ts";
import { inspect } from "./inspect.ts";

const NEEDS = ["chromium", "ffmpeg"];

/** A carrier of a minute of noise, which fills several scripts. */
async function longCarrier(folder) {
  const noise = "color=gray:size=64x36:rate=10:duration=60,noise=alls=100:allf=t";
  await ffmpeg(
    `-f lavfi -i ${noise}`,
    tone(60),
    "-c:v libx264 -preset ultrafast -qp 1 -pix_fmt yuv420p -g 10 -movflags faststart",
    [folder.file("long.mp4")],
  );
  const carrier = await webCarrier(folder, { titles: [{ file: "long.mp4" }] });
  const scripts = `player/reels/${carrier.reel.id.slice(0, 8)}`;
  return { ...carrier, part: (root, index) => join(root, scripts, `0000${index}.js`) };
}

testWith(
  NEEDS,
  "a missing, damaged or foreign file gives a message that says what to do, and no frame of it shows",
  async () => {
    using folder = tempFolder();
    const [carrier, other] = [await longCarrier(folder), await longCarrier(folder)];
    const { part } = carrier;
    await using browser = await launch("chromium");
    const flip = (path) => {
      const bytes = decodePart(Deno.readFileSync(path), PART_BYTES);
      bytes[PART_BYTES / 2] ^= 1;
      Deno.writeFileSync(path, encodePart(bytes));
    };
    const swap = (root, index) => Deno.copyFileSync(other.part(other.path, index), part(root, index));
    const cases = [
      ["only the page", /extract all of it/, (root) => Deno.removeSync(join(root, "player"), { recursive: true })],
      [
        "a script cut short",
        /missing or damaged/,
        (root) => Deno.truncateSync(join(root, "player/bioscope-player.js"), 9999),
      ],
      ["no first part", /00000\.js is missing.*extract all/, (root) => Deno.removeSync(part(root, 0))],
      ["a foreign first part", /another carrier|damaged/, (root) => swap(root, 0)],
      ["another publisher", /not come from the publisher/, (root) => {
        const page = join(root, "index.html");
        Deno.writeTextFileSync(
          page,
          Deno.readTextFileSync(page).replace(/publisher="\w+"/, `publisher="${"0".repeat(64)}"`),
        );
      }],
      ["no later part", /00002\.js is missing/, (root) => Deno.removeSync(part(root, 2)), true],
      ["a part cut short", /00002\.js is damaged/, (root) => Deno.truncateSync(part(root, 2), 1000), true],
      ["a foreign part", /damaged at 0:\d\d.*Copy/, (root) => swap(root, 2), true],
      ["one wrong bit", /damaged at 0:\d\d.*Copy/, (root) => flip(part(root, 2)), true],
    ];
    for (const [index, [name, message, spoil, isLater]] of cases.entries()) {
      const root = folder.file(`copy ${index} #é`);
      cpSync(carrier.path, root, { recursive: true });
      spoil(root);
      await using viewer = await visit(browser, pathToFileURL(join(root, "index.html")).href);
      if (isLater) {
        await viewer.start();
        await viewer.event("playing");
        // Just before the part, and then on towards it.
        const startsAt = 60 * 2 * PART_BYTES / carrier.reel.data.length;
        await viewer.set({ currentTime: startsAt - (name === "one wrong bit" ? 0 : 6), playbackRate: 4 });
        const { position } = await viewer.event("error");
        const buffered = await viewer.page.locator("video").evaluate(({ buffered }) =>
          buffered.length && buffered.end(buffered.length - 1)
        );
        assert(Math.max(position, buffered) < startsAt * 1.26, `${name}: it came to ${position} and ${buffered} s`);
      }
      assert.match(await viewer.alert.textContent(), message, name);
      if (["only the page", "no later part"].includes(name)) await inspect(viewer, name);
    }
  },
);

testWith(NEEDS, "a wrong signature is refused, whether or not the browser has Ed25519", async () => {
  using folder = tempFolder();
  const { path, url, reel } = await webCarrier(folder, { titles: [{ file: "clip.mp4" }] });
  const bytes = Uint8Array.from(reel.data.subarray(0, PART_BYTES));
  bytes[100] ^= 1;
  Deno.writeFileSync(join(path, `player/reels/${reel.id.slice(0, 8)}/00000.js`), encodePart(bytes));
  await using browser = await launch("chromium");
  for (const before of [undefined, () => void delete Crypto.prototype.subtle]) {
    await using viewer = await visit(browser, url, { before });
    assert.match(await viewer.alert.textContent(), /signature does not match/);
  }
});

testWith(NEEDS, "it waits through a lost connection, and keeps little of a title however much has played", async () => {
  using folder = tempFolder();
  await using host = staticHost((await longCarrier(folder)).path);
  await using browser = await launch("chromium");
  await using viewer = await visit(browser, host.url);
  await viewer.event("resize");
  host.down = true;
  await viewer.set({ currentTime: 40 });
  await viewer.start();
  assert.match(await viewer.alert.textContent(), /connection is lost/);
  await inspect(viewer, "interrupted");
  host.down = false;
  await viewer.set({ playbackRate: 4 });
  await viewer.event("resumed");
  await viewer.alert.waitFor({ state: "detached" });

  await viewer.set({ playbackRate: 1 });
  await viewer.seek(0);
  const range = () => viewer.page.locator("video").evaluate(({ buffered }) => [buffered.start(0), buffered.end(0)]);
  for (const seconds of [15, 30]) {
    await until(async () => (await range())[1] > seconds + 3, "reading ahead");
    await viewer.seek(seconds);
  }
  await until(async () => (await range())[0] > 5, "the start to be dropped");
  assert((await range())[1] < 59);
});

testWith(NEEDS, "a codec that the browser lacks, and refused storage, are told; a browser of 2023 plays", async () => {
  using folder = tempFolder();
  await ffmpeg("-f lavfi -i testsrc2=size=64x36:duration=1 -c:v mpeg4", [folder.file("old.mp4")]);
  Deno.copyFileSync(folder.file("old.mp4"), folder.file("tool"));
  const hotspots = [{ id: "tool", at: 0.5, actions: [{ do: "run", program: "tool" }] }];
  const old = await webCarrier(folder, { titles: [{ file: "old.mp4", name: "Old", hotspots }] });
  assert.match(
    old.notices.join("\n"),
    /may not play title 1 \("Old"\).*mpeg4.*--for web\.\n.*cannot start the program tool/,
  );
  await using browser = await launch("chromium");
  {
    await using viewer = await visit(browser, old.url);
    assert.match(await viewer.alert.textContent(), /This browser cannot play.*ask the publisher/);
  }

  const { url, code } = await webCarrier(folder, { access: "code", titles: [{ file: "clip.mp4", preview: 0 }] });
  const before = () => {
    Object.defineProperty(globalThis, "localStorage", {
      get() {
        throw new DOMException("Access is denied.", "SecurityError");
      },
    });
    const iterators = Iterator.prototype;
    for (const name of ["some", "find", "map", "filter", "toArray", "forEach"]) delete iterators[name];
    for (const name of ["toHex", "toBase64"]) delete Uint8Array.prototype[name];
    for (const name of ["Iterator", "DisposableStack", "AsyncDisposableStack"]) delete globalThis[name];
    const statics = [[Uint8Array, "fromHex"], [Promise, "withResolvers"], [Map, "groupBy"], [URL, "parse"], [
      AbortSignal,
      "any",
    ]];
    for (const [owner, name] of statics) delete owner[name];
    crypto.subtle.importKey = () => Promise.reject(new DOMException("No such curve.", "NotSupportedError"));
    // As on an iPhone.
    globalThis.ManagedMediaSource = MediaSource;
    delete globalThis.MediaSource;
  };
  await using viewer = await visit(browser, url, { before });
  await viewer.start();
  await viewer.enterCode(code);
  assert.match(await viewer.alert.textContent(), /store nothing.*allow site data/);
  await viewer.reaches(0.5);
  assert.deepEqual(viewer.problems, []);
});
