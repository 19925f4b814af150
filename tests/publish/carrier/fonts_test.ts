import assert from "node:assert/strict";
import { Identity, pack } from "../../../publish/mod.ts";
import { bareComputer, MEDIUM, SANDBOX_PACKAGES } from "../../support/carriers.ts";
import { decodePng, startDisplay } from "../../support/display.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { bioscope, tempFolder } from "../../support/run.ts";
import { assScript, difference, FONT_PACKAGES, LINES } from "../../support/subtitles.ts";
import { testWith } from "../../support/system.ts";

testWith(
  [...SANDBOX_PACKAGES, ...FONT_PACKAGES],
  "a carrier shows every script on a computer with no fonts",
  async () => {
    using folder = tempFolder();
    const lines = Object.values(LINES).map(([, text]) => text);
    const files = {
      "clip.1.srt": `1\n00:00:00,000 --> 00:00:09,000\n${lines.join("\n")}\n`,
      "clip.2.ass": assScript("Nowhere Sans", [[0, 9, `Step 2\\N${lines.join("\\N")}`]]),
    };
    for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(folder.file(name), text);
    const [clip, reel, key] = ["clip.mp4", "a.reel", "a.key"].map((name) => folder.file(name));
    await ffmpeg("-f lavfi -i color=black:s=64x36:r=5:d=6 -preset ultrafast", [clip]);
    const identity = Identity.generate();
    identity.save(key);
    const subtitles = Object.keys(files).map((name) => ({ file: folder.file(name) }));
    await pack({ titles: [{ file: clip, subtitles }], sections: { translations: { hi: {} } } }, {
      output: reel,
      identity,
    });
    const made = await bioscope(["carrier", reel, "-o", folder.file("disc")], { env: { BIOSCOPE_IDENTITY: key } });
    assert.equal(made.code, 0, made.stderr);

    await using display = await startDisplay();
    // Over the window, the pointer would bring up the bar.
    await display.xdotool("mousemove", 0, 0);
    using computer = await bareComputer(folder.file("disc"));
    const shots = ["text", "ass", "keys"];
    const flags = (out) => {
      const snapshot = (at, name) => ({ at, do: "snapshot", to: `${out}/${name}.png` });
      const script = [snapshot(1, "text"), { at: 2, do: "subtitles", to: 2 }, snapshot(3, "ass")]
        .concat({ at: 4, do: "subtitles", to: "off" }, { at: 4, do: "key", key: "?" }, snapshot(4, "keys"), {
          at: 4,
          do: "quit",
        });
      Deno.writeTextFileSync(computer.out("script.json"), JSON.stringify(script));
      const common =
        "--no-splash --size 640x360 --renderer sdl2 --audio null --clock virtual --subtitles 1 --language hi";
      return [...common.split(" "), "--script"];
    };
    const bare = await computer.start([`${MEDIUM}/play.sh`, ...flags("/out"), "/out/script.json"], { display }).result;
    assert.deepEqual([bare.code, /skipped|without|cannot/.test(bare.stderr)], [0, false], bare.stderr);
    // The plain file, with the system's fonts.
    const peer = await bioscope(["play", clip, ...flags(folder.path), computer.out("script.json")], {
      env: display.env,
    });
    assert.equal(peer.code, 0, peer.stderr);
    for (const name of shots) {
      const [carried, system] = await Promise.all(
        [computer.out, folder.file].map(async (path) => (await decodePng(Deno.readFileSync(path(`${name}.png`)))).data),
      );
      assert.ok(difference(carried, system) < 0.05, `${name} differs by ${difference(carried, system)}`);
    }
  },
);
