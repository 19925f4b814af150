// A reel with questions and rules, its server, and its viewers.
import { NullRenderer, Reel, VirtualClock } from "../../mod.ts";
import { randomId } from "../../protocol/audience/messages.ts";
import { ScriptedPlayer } from "../../player/desktop/scripted-player.ts";
import { readProject } from "../../publish/mod.ts";
import { identity, ownClip, packed } from "./reels.ts";
import { testServer } from "./server.ts";

export const CLIP_SECONDS = 12;
export const [INTRO, LESSON, TEACH, STUDY, LIVE, EXTRA] = [1, 2, 3, 4, 5, 6];

export const QUESTIONS = [
  {
    id: "role",
    label: "Who are you?",
    required: true,
    choices: ["teacher", { value: "student", label: "A student" }, "other"],
  },
  { id: "years", label: "Years of teaching", type: "number", min: 0, max: 60, required: true, if: { role: "teacher" } },
  { id: "topics", label: "Topics", type: "choices", choices: ["stars", "a=b", "live"] },
  { id: "note", label: "Anything else?", help: "In a line.", maxLength: 80 },
];

export const PROJECT = {
  name: "Sky <course>",
  titles: [
    { id: "intro", name: "Intro", file: "clip.mp4", access: "open", hotspots: [] },
    { id: "lesson", name: "Lesson", file: "clip.mp4", access: "code", preview: 4 },
    { id: "teach", name: "For teachers", file: "clip.mp4", hidden: true },
    { id: "study", name: "For students", file: "clip.mp4", hidden: true },
    { id: "live", name: "Live", file: "clip.mp4", hidden: true, access: "online" },
    { id: "extra", name: "Extra", file: "clip.mp4", hidden: true, access: "open" },
  ],
  questionnaire: { title: "About you", email: "answers@publisher.example", questions: QUESTIONS },
  rules: [
    { if: { role: "teacher" }, playlist: ["teach", "intro"], message: "Welcome, colleague." },
    {
      if: { role: "student" },
      unlock: "study",
      link: { url: "https://publisher.example/club", text: "Join the club" },
    },
    { if: { topics: "live" }, unlock: "live" },
    { otherwise: true, playlist: ["extra"] },
  ],
};

export const TEACHER = { role: "teacher", years: 7 };
export const HEADLESS = "--renderer null --audio none --clock virtual".split(" ");

let clip;

/** Packs a project whose titles are all one short clip. */
export async function packProject(folder, project) {
  const path = folder.file("clip.mp4");
  Deno.writeFileSync(path, await (clip ??= ownClip(path, CLIP_SECONDS).then(Deno.readFile)));
  Deno.writeTextFileSync(folder.file("project.jsonc"), JSON.stringify(project, null, 2));
  return await packed(folder, await readProject(folder.file("project.jsonc")));
}

export async function registerReel(store, { data }) {
  await using reel = await Reel.open(data);
  await store.reels.add(reel, identity);
}

/** What the tests ask of a server that has a reel. */
export function audienceOf(server, reel) {
  const post = (route, body, headers) =>
    server.call("POST", `/v1/audience/${route}`, { reel: reel.id, ...body }, headers);
  return {
    post,
    answer: (answers, more) => post("answers", { viewer: randomId(), revision: 1, answers, ...more }),
    send: (events, more, headers) =>
      post("events", {
        viewing: randomId(),
        first: 0,
        events: events.map((event) => ({ title: INTRO, position: 0, at: Date.now() - 1000, ...event })),
        ...more,
      }, headers),
    figures: async (title) => (await server.admin("GET", `/v1/admin/figures?reel=${reel.id}&title=${title}`)).body,
    exported: async (what, format = "json") =>
      (await server.admin("GET", `/v1/admin/export?what=${what}&format=${format}`)).body,
  };
}

/** A server in this process, with the project packed for it and registered. */
export async function audienceServer(database, { project, ...options } = {}) {
  const server = await testServer(database, options);
  const reel = await packProject(database.folder, { ...PROJECT, server: server.url, ...project });
  await registerReel(server.store, reel);
  return { ...server, reel, ...audienceOf(server, reel) };
}

/** Starts a player with no display on a reel. `done` gives its result and its events. */
export async function startViewer({ data }, { script, playback, ...options }) {
  const reel = await Reel.open(data);
  const entries = reel.titles.map((title) => ({
    reel,
    title,
    name: title.name,
    hidden: title.hidden,
    get input() {
      return reel.source(title.number);
    },
  }));
  const events = [];
  const player = new ScriptedPlayer(entries, {
    ...options,
    playback: { renderer: options.display ?? new NullRenderer(), clock: new VirtualClock(), ...playback },
  });
  player.onEvent((event) => events.push(event));
  if (script) player.follow(script);
  const seen = (type) => events.filter((event) => event.type === type);
  const done = player.run().then(({ report, error }) => ({
    outcome: report.outcome,
    error,
    seen,
    played: seen("loadedmetadata").map(({ track }) => track),
  }));
  return { player, reel, seen, done, [Symbol.asyncDispose]: () => player.dispose() };
}

/** Plays a reel until the player closes. */
export const view = async (...args) => await (await startViewer(...args)).done;
