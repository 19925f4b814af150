// Follows docs/publishers/guide.md: runs its commands as written, in one shell, and does what its prose asks.
import assert from "node:assert/strict";
import { join } from "node:path";
import Stripe from "stripe";
import { Reel } from "../mod.ts";
import { randomId } from "./support/licences.ts";
import { ffmpegClip, fixture, namesIn } from "./support/reels.ts";
import { BIOSCOPE, ROOT, tempFolder, until } from "./support/run.ts";
import { call } from "./support/server.ts";
import { testWith } from "./support/system.ts";

const GUIDE = Deno.readTextFileSync(join(ROOT, "docs/publishers/guide.md"));
const blocks = (language) =>
  [...GUIDE.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);

/** A shell that stops at the first command that fails. What it started in the background ends with it. */
function shell(cwd, env) {
  const child = new Deno.Command("bash", { cwd, env, stdin: "piped", stdout: "piped", stderr: "null" }).spawn();
  const writer = child.stdin.getWriter();
  const send = (text) => writer.write(new TextEncoder().encode(text));
  let [output, ended] = ["", false];
  const read = child.stdout.pipeThrough(new TextDecoderStream()).pipeTo(
    new WritableStream({ write: (text) => output += text }),
  );
  const status = child.status.finally(() => ended = true);
  send("exec 2>&1; set -e; trap 'kill $(jobs -p) 2>/dev/null' EXIT\n");
  return {
    async run(commands) {
      output = "";
      await send(`{\n${commands}} </dev/null\necho "The block is done."\n`);
      await until(() => ended || output.includes("The block is done."), commands, 120);
      assert(!ended, `${commands}\n${output}`);
      return output;
    },
    async [Symbol.asyncDispose]() {
      await writer.close().catch(() => {});
      await Promise.all([status, read]);
    },
  };
}

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

testWith(["ffmpeg", "openssl"], "the guide goes from a folder to a sold course and its next edition", async () => {
  using folder = tempFolder();
  for (const name of ["bread", "bin"]) Deno.mkdirSync(folder.file(name));
  const video = (name, seconds, codecs = "-c:v libx264 -preset ultrafast -c:a aac") =>
    ffmpegClip(folder.file("bread", name), seconds, codecs);
  await Promise.all([
    video("1 Flour.mp4", 1),
    video("2 Dough.mkv", 1, "-c:v mpeg4 -c:a flac"),
    video("2 Dough.jpg", 1, "-frames:v 1"),
  ]);
  Deno.copyFileSync(fixture("clip.de.srt"), folder.file("bread/1 Flour.de.srt"));
  assert.deepEqual(namesIn(folder.file("bread")), blocks("text")[0].match(/(?<=^ +)\d.*/gm).sort());
  const program = `#!/bin/sh\nexec ${BIOSCOPE.map((word) => `'${word}'`).join(" ")} "$@"\n`;
  Deno.writeTextFileSync(folder.file("bin/bioscope"), program, { mode: 0o755 });
  const port = freePort();
  const url = `http://127.0.0.1:${port}`;
  await using bash = shell(folder.path, {
    PATH: `${folder.file("bin")}:${Deno.env.get("PATH")}`,
    PORT: String(port),
    BIOSCOPE_STATE: folder.file("state"),
    DISPLAY: "",
    WAYLAND_DISPLAY: "",
    SDL_AUDIODRIVER: "dummy",
  });
  const left = blocks("sh");
  const next = () => bash.run(left.shift());
  const titlesOpened = async (code, name) => {
    await using reel = await Reel.open(folder.file(name));
    return (await call(url, "POST", "/v1/licence/check", { code, reel: reel.id, player: randomId() })).body.titles;
  };

  assert.match(await next(), /2 titles, 1 poster, 1 subtitle file/);
  assert.match(await next(), /Took the subtitles 1 Flour.de.srt[^]*Converted 2 Dough.mkv/);
  await next();
  assert.doesNotMatch(await next(), /45 MB|may not play/);

  const [reel] = /^[0-9a-f]{32}/m.exec(await next());
  await until(() => call(url, "GET", "/healthz").then(({ status }) => status === 200, () => false), "the server", 90);
  const session = {
    id: "cs_test_1",
    object: "checkout.session",
    payment_status: "paid",
    payment_intent: "pi_1",
    metadata: { reel },
  };
  const payload = JSON.stringify({ id: "evt_1", type: "checkout.session.completed", data: { object: session } });
  const signature = await Stripe.webhooks.generateTestHeaderStringAsync({
    payload,
    secret: /whsec_\w+/.exec(GUIDE)[0],
  });
  assert.equal((await call(url, "POST", "/v1/stripe", payload, { "stripe-signature": signature })).status, 200);
  const [, code] = /<code>([\w-]+)</.exec((await call(url, "GET", "/stripe/success?session_id=cs_test_1")).body);
  assert.deepEqual(await titlesOpened(code, "bread.reel"), [1, 2]);
  assert.match(await next(), /pi_1/);

  await Promise.all([video("1 Flour.mp4", 2), video("3 Oven.mp4", 1)]);
  const project = folder.file("bread/project.jsonc");
  const edited = Deno.readTextFileSync(project).replace(/\n {2}\]/, `,\n${blocks("jsonc")[0]}]`).replace(
    '// "branding"',
    '"branding"',
  );
  Deno.writeTextFileSync(project, edited);
  assert.match(await next(), /The oven .*added\)\nEdition 2/);
  assert.deepEqual(await titlesOpened(code, "bread-2.reel"), [1, 2, 3]);
  assert.deepEqual(await titlesOpened(code, "bread.reel"), [1, 2]);

  assert.match(await next(), /Edition 3/);
  assert.match(await next(), /Wrote 100 codes/);
  assert.deepEqual(left, []);
  for (const made of ["site/index.html", "bioscope.db", "offline.zip"]) {
    assert(Deno.statSync(folder.file(made)).size > 0);
  }

  const fit = (size) =>
    bash.run(`bioscope carrier offline.reel -o small --target web --force --fit ${size} || echo "Exit $?"\n`);
  assert.match(await fit("100kB"), /Of 100 kB[^]*too large for 100 kB[^]*Exit 1/);
});
