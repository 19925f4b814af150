// The real player, and a short reel whose server is on this machine.
import { NullAudio, NullRenderer, Reel, VirtualClock } from "../../mod.ts";
import { frameMd5 } from "../../engine/extract/frame-hash.ts";
import { Player } from "../../player/desktop/player.ts";
import { register } from "./licences.ts";
import { ffmpegClip, packed, played } from "./reels.ts";
import { tempFolder } from "./run.ts";
import { testServer } from "./server.ts";

export const CLIP_SECONDS = 16;
export const PREVIEW_SECONDS = 2;

async function makeClip() {
  using folder = tempFolder();
  const data = Deno.readFileSync(await ffmpegClip(folder.file("clip.mp4"), CLIP_SECONDS, "-c:v mpeg4 -g 10 -c:a aac"));
  return { data, md5s: (await played(data)).frames.map(({ md5 }) => md5) };
}

let clip;

/** Packs the clip as `online`, with periods of 2 s. `md5s` are the frames of the plain file. */
export async function onlineReel(folder, server, { titles = 1, ...plan } = {}) {
  const { data, md5s } = await (clip ??= makeClip());
  const file = folder.file("clip.mp4");
  Deno.writeFileSync(file, data);
  const settings = { access: "online", server, previewSeconds: PREVIEW_SECONDS, periodSeconds: 2 };
  return { ...await packed(folder, { titles: Array(titles).fill({ file }), ...settings, ...plan }), md5s };
}

/** A server in this process, with such a reel registered. */
export async function onlineServer(database, { plan, ...options } = {}) {
  const server = await testServer(database, { paceSpeed: 1000, ...options });
  const reel = await onlineReel(database.folder, server.url, plan);
  await register(server.store, reel.data);
  const code = async (terms) => (await server.store.codes.make({ covers: [{ reel: reel.id }], ...terms }))[0];
  return { ...server, reel, code, facts: (code) => server.store.codes.inspect(code) };
}

/** Starts a headless player on some reels. `done` gives its result, with the frames that it decoded. */
export async function startPlayer(reels, { playback, ...options }, prepare = () => {}) {
  const opened = await Promise.all([reels].flat().map(({ data }) => Reel.open(data)));
  const entries = opened.flatMap((reel) =>
    reel.titles.map((title) => ({
      reel,
      title,
      name: title.name,
      get input() {
        return reel.source(title.number);
      },
    }))
  );
  const [md5s, events] = [[], []];
  const player = new Player(entries, {
    ...options,
    playback: {
      renderer: new NullRenderer(),
      audio: new NullAudio(),
      clock: new VirtualClock(),
      bitexact: true,
      skipWhenLate: false,
      onFrame: (frame) => md5s.push(frameMd5(frame)),
      ...playback,
    },
  });
  player.onEvent((event) => events.push(event));
  prepare(player);
  const done = player.run().then(({ report, error }) => ({ outcome: report.outcome, error, md5s, events }));
  const seen = (type) => events.filter((event) => event.type === type);
  return { player, md5s, seen, done, [Symbol.asyncDispose]: () => player.dispose() };
}

/** Plays some reels until the player closes. */
export const playOnline = async (...args) => await (await startPlayer(...args)).done;
