import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BioscopeError } from "../../mod.ts";
import { readScript } from "../../player/desktop/scripted-player.ts";
import { mutationsOf, runs } from "../support/fuzz.ts";
import { smallClip } from "../support/playback.ts";
import { fixture } from "../support/reels.ts";
import { runPlayer, studio } from "./support.ts";

const REGION = { x: 0.1, y: "10%", width: 0.5, height: 0.5 };
const PROJECT = {
  name: "Course",
  preview: 0.5,
  period: "1s",
  branding: { logo: "poster.png", colors: { accent: "#123" }, wording: { unlockHeading: "Go" }, buy: "https://a.test" },
  startup: { track: "first", size: "640x480", subtitles: "en", url: { message: "More", online: "https://a.test" } },
  titles: [
    {
      file: "clip.mp4",
      id: "first",
      poster: "poster.png",
      subtitles: [{ file: "a.srt", language: "en", name: "English" }],
      hotspots: [
        { id: "spot", label: "Here", from: 0, to: 0.9, region: REGION, actions: [{ do: "seek", to: 0.8 }] },
        { path: [{ at: 0, ...REGION }, { at: 1, ...REGION }], actions: [{ do: "title", to: 2, from: 0.1 }] },
        { at: 0.2, actions: [{ do: "text", text: "Hi", seconds: 1 }, { do: "rate", to: 2 }, { do: "seek", to: 0.4 }] },
        { at: 0.5, actions: [{ do: "form", heading: "Ask", fields: [{ name: "a", label: "A", type: "number" }] }] },
      ],
    },
    { file: "clip.mp4", id: "paid", access: "code" },
    { file: "clip.mp4", id: "bonus", hidden: true },
  ],
  codes: [{ count: 2, titles: ["paid"] }],
  questionnaire: {
    email: "answers@a.test",
    questions: [
      { id: "role", label: "Role", required: true, choices: ["teacher", { value: "hobby", label: "Hobby" }] },
      { id: "pupils", label: "Pupils", type: "number", min: 1, max: 500, if: { role: "teacher" } },
    ],
  },
  rules: [{ if: { role: "teacher" }, playlist: ["bonus", 1], message: "Hello" }, {
    otherwise: true,
    link: "https://a.test",
  }],
};
const SCRIPT = [
  { at: 0, do: "click", hotspot: "spot" },
  { at: 0.05, do: "seek", to: "0:00.1" },
  { at: 0.1, do: "subtitles", to: "en" },
  { at: 0.1, do: "volume", to: 0.5 },
  { at: 0.15, do: "step", by: -1 },
  { at: 0.2, do: "play" },
  { at: 0.2, do: "click", x: 0.9, y: 0.9 },
  { at: 0.25, do: "audio", to: 1 },
  { at: 0.3, do: "unlock", code: "ABCDE", remember: false },
  { at: 0.3, do: "title", to: 2, from: 0.1 },
  { at: 0.35, do: "rate", to: 2 },
];

const place = async () =>
  studio({
    "clip.mp4": await smallClip({ seconds: 1, frameRate: 10 }),
    "poster.png": Deno.readFileSync(fixture("poster.png")),
    "a.srt": "1\n00:00:00,000 --> 00:00:01,000\nHello\n",
  });

/** Undefined for one of our own refusals. */
const unlessRefused = (promise) =>
  promise.catch((error) => {
    if (!(error instanceof BioscopeError) || error.code === "internal") throw error;
  });

async function assertRunsOut(entries, actions = []) {
  const before = (player) => player.follow(actions);
  await using run = await runPlayer(entries, { before });
  const { error } = await run.result;
  assert.notEqual(error?.code, "internal", error?.cause?.stack);
}

Deno.test("a project with any value in any place is refused, or packs a reel that plays to a stop", async () => {
  await using studio = await place();
  await assertRunsOut((await studio.pack(PROJECT)).entries);
  const property = fc.asyncProperty(mutationsOf(PROJECT), async (project) => {
    const packed = await unlessRefused(studio.pack(project));
    if (packed) await assertRunsOut(packed.entries);
    await packed?.entries[0].reel[Symbol.asyncDispose]();
  });
  await fc.assert(property, { ...runs(150), endOnFailure: true });
});

Deno.test("a script with any value in any place is refused, or runs to a stop", async () => {
  await using studio = await place();
  const { entries } = await studio.pack(PROJECT);
  const read = (script) => {
    Deno.writeTextFileSync(studio.file("script.json"), JSON.stringify(script));
    return readScript(studio.file("script.json"));
  };
  await assertRunsOut(entries, await read(SCRIPT));
  const property = fc.asyncProperty(mutationsOf(SCRIPT), async (script) => {
    const actions = await unlessRefused(read(script));
    if (actions) await assertRunsOut(entries, actions);
  });
  await fc.assert(property, { ...runs(150), endOnFailure: true });
});
