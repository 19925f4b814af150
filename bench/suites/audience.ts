// How many viewing events a server takes in, and how quickly its dashboard answers once it has five million.
import { join } from "node:path";
import { type Batch, randomId, type ViewingEvent } from "../../protocol/audience/messages.ts";
import { Reel } from "../../mod.ts";
import { Identity, pack, readProject } from "../../publish/mod.ts";
import { Intake } from "../../server/audience/intake.ts";
import { keepAnswers } from "../../server/audience/profiles.ts";
import { sqlitePath } from "../../server/database/open.ts";
import { openStore, type Store } from "../../server/store.ts";
import { BIOSCOPE, measure, percentile, printFigure } from "../measure.ts";

const STORED_EVENTS = Number(Deno.env.get("BENCH_EVENTS") ?? 5_000_000);
const PROFILES = 2000;
const TITLES = 10;
const TITLE_SECONDS = 600;
const LOAD_SECONDS = 8;
const CONNECTIONS = 64;
const PAGE_ROUNDS = 10;
const TOKEN = "a-token-for-the-benchmark";

/** A viewing of one title to its end, in 80 events. `seed` chooses the title, the day and the parts replayed. */
function viewingEvents(seed: number): ViewingEvent[] {
  const common = { title: 1 + seed % TITLES, at: Date.now() - seed % 30 * 86_400_000 };
  const events: Omit<ViewingEvent, "title" | "at">[] = [{ type: "start", position: 0 }];
  for (let from = 0; from < TITLE_SECONDS; from += 10) {
    const position = from + 10;
    events.push({ type: "span", from, position });
    if ((from / 10 + seed) % 20 !== 0) continue;
    events.push(
      { type: "pause", position },
      { type: "seek", from: position, position: from },
      { type: "replay", position: from },
      { type: "span", from, position },
      { type: "hotspot", position, target: `spot ${seed % 7}` },
      { type: "link", position, target: `https://publisher.example/${seed % 5}` },
    );
  }
  events.push({ type: "complete", position: TITLE_SECONDS });
  return events.map((event) => ({ ...event, ...common }));
}

async function addReel(folder: string, store: Store): Promise<string> {
  const picture = `testsrc2=size=64x48:rate=1:duration=${TITLE_SECONDS}`;
  await measure(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", picture, "-g", "10", join(folder, "clip.mp4")]);
  const questions = [{ id: "role", label: "Role", choices: [0, 1, 2] }, { id: "note", label: "Note" }];
  const project = {
    access: "online",
    server: "https://publisher.example",
    titles: Array.from({ length: TITLES }, (_, index) => ({ file: "clip.mp4", name: `Title ${index + 1}` })),
    questionnaire: { questions },
  };
  await Deno.writeTextFile(join(folder, "project.jsonc"), JSON.stringify(project));
  const [identity, output] = [Identity.generate(), join(folder, "course.reel")];
  await pack(await readProject(join(folder, "project.jsonc")), { output, identity });
  await using reel = await Reel.open(output);
  await store.reels.add(reel, identity);
  return reel.id;
}

/** Stores the events and answers by the server's own code, without HTTP. */
async function fill(folder: string): Promise<string> {
  await using store = await openStore({ data: folder });
  const reel = await addReel(folder, store);
  const intake = new Intake(store);
  for (let stored = 0, seed = 0; stored < STORED_EVENTS;) {
    const take = (): Promise<number> =>
      intake.take({ reel, viewing: randomId(), first: 0, events: viewingEvents(seed++) });
    for (const count of await Promise.all(Array.from({ length: 250 }, take))) stored += count;
  }
  for (let index = 0; index < PROFILES; index++) {
    const answers = { role: index % 3, note: `Note ${index}` };
    await keepAnswers(store, { reel, viewer: randomId(), revision: 1, answers }, "player");
  }
  return reel;
}

async function serve(data: string): Promise<{ url: string } & AsyncDisposable> {
  const [program, ...args] = [...BIOSCOPE, "serve", "--data", data, "--port", "0", "--trust-proxy", "127.0.0.1"];
  const options = { args, env: { BIOSCOPE_ADMIN_TOKEN: TOKEN }, stdout: "piped", stderr: "null" } as const;
  const child = new Deno.Command(program, options).spawn();
  const { value } = await child.stdout.pipeThrough(new TextDecoderStream()).getReader().read();
  return {
    url: /http:\S+/.exec(value ?? "")![0],
    async [Symbol.asyncDispose](): Promise<void> {
      child.kill();
      await child.status;
    },
  };
}

/** Sends viewings in batches of a size, each from an address of its own, and gives the events stored a second. */
async function load(url: string, reel: string, batchEvents: number): Promise<number> {
  const started = performance.now();
  let [stored, seed] = [0, 0];
  const post = async (batch: Batch, address: string): Promise<number> => {
    const request = { method: "POST", headers: { "x-forwarded-for": address }, body: JSON.stringify(batch) };
    const response = await fetch(`${url}/v1/audience/events`, request);
    if (!response.ok) throw new Error(`A batch was refused: ${await response.text()}`);
    return (await response.json()).stored;
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    while (performance.now() - started < LOAD_SECONDS * 1000) {
      const [viewing, events, address] = [randomId(), viewingEvents(++seed), `10.0.${seed >> 8 & 255}.${seed & 255}`];
      for (let first = 0; first < events.length; first += batchEvents) {
        const count = await post({ reel, viewing, first, events: events.slice(first, first + batchEvents) }, address);
        stored += count;
      }
    }
  }));
  return stored / (performance.now() - started) * 1000;
}

/** The time that each of the dashboard's pages takes, in milliseconds, from the first request on. */
async function pageTimes(url: string, reel: string): Promise<number[]> {
  const form = { method: "POST", body: new URLSearchParams({ token: TOKEN }), redirect: "manual" } as const;
  const cookie = (await fetch(`${url}/dashboard/login`, form)).headers.getSetCookie()[0].split(";")[0];
  const times = [];
  for (let round = 0; round < PAGE_ROUNDS; round++) {
    for (const page of ["", "reel", "title", "answers", "codes", "data"]) {
      const started = performance.now();
      const address = `${url}/dashboard/${page}?reel=${reel}&title=${1 + round % TITLES}`;
      const response = await fetch(address, { headers: { cookie }, redirect: "error" });
      const text = await response.text();
      if (!response.ok) throw new Error(`The dashboard failed: ${text}`);
      times.push(performance.now() - started);
    }
  }
  return times;
}

export async function run(): Promise<void> {
  await using stack = new AsyncDisposableStack();
  const folder = stack.adopt(await Deno.makeTempDir(), (path) => Deno.remove(path, { recursive: true }));
  const reel = await fill(folder);
  const { size } = await Deno.stat(sqlitePath(folder));
  console.log(`SQLite, with ${STORED_EVENTS.toLocaleString("en")} events stored. The load shares the machine.`);
  printFigure("Disc for each event", size / STORED_EVENTS, "bytes");
  const { url } = stack.use(await serve(folder));
  printFigure("Dashboard, slowest page", Math.max(...await pageTimes(url, reel)), "ms", { atMost: 500 });
  printFigure("Taken in, in batches of 20", await load(url, reel, 20), "events/s", { atLeast: 10_000 });
  printFigure("Taken in, in batches of 4", await load(url, reel, 4), "events/s");
  const [times] = await Promise.all([pageTimes(url, reel), load(url, reel, 20)]);
  printFigure("Dashboard under that load, median", percentile(times, 0.5), "ms");
  printFigure("Dashboard under that load, slowest page", Math.max(...times), "ms", { atMost: 500 });
}
