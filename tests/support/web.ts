// Web carriers, static hosts, and viewers in Chromium and Firefox.
import { Buffer } from "node:buffer";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { makeCarrier } from "../../publish/carrier/carrier.ts";
import { readProject } from "../../publish/mod.ts";
import { ffmpeg } from "./ffmpeg.ts";
import { identity, packed } from "./reels.ts";
import { exists } from "./system.ts";
import { mustRun, start, until } from "./run.ts";

export { launch } from "../../bench/browsers.ts";

/** By their Debian names, which are also those of their programs. */
export const BROWSERS = ["chromium", "firefox-esr"];
export const CLIP_SECONDS = 12;
export const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true };

/** The hash of a style that Playwright puts into Firefox's page for a screenshot, and the page's policy refuses. */
const DRIVER_STYLE = "sha256-YjaKGiklmzC6wjXA513HAMmzus8VE61XCOT+SmwNZWA=";

/** Writes an H.264 clip whose colour tells each second, with B-frames and a 440 Hz tone. */
export async function colourClip(path, { seconds = CLIP_SECONDS, options = "" } = {}) {
  const picture = `color=size=64x36:rate=10:duration=${seconds},format=gbrp,geq=r='20*mod(floor(T),12)':g=90:b=160`;
  await ffmpeg(
    `-f lavfi -i ${picture} -f lavfi -i sine=440:sample_rate=48000:duration=${seconds}`,
    `-c:v libx264 -pix_fmt yuv420p -crf 10 -g 30 -sc_threshold 0 -c:a aac ${options}`,
    [path],
  );
  return path;
}

let clip;

/** Packs a project, whose titles may be `clip.mp4`, and makes its web carrier. */
export async function webCarrier(folder, project) {
  const path = folder.file("clip.mp4");
  if (!exists(path)) Deno.writeFileSync(path, await (clip ??= colourClip(path).then(Deno.readFile)));
  Deno.writeTextFileSync(folder.file("project.jsonc"), JSON.stringify(project));
  const reel = await packed(folder, await readProject(folder.file("project.jsonc")));
  const [output, notices] = [`${reel.path}.web`, []];
  const player = { identity, reels: [reel.path], add: [] };
  await makeCarrier({
    player,
    output,
    web: true,
    systems: [],
    onNotice: (text) => notices.push(text),
    onProgress() {},
  });
  return { reel, code: reel.code, notices, path: output, url: pathToFileURL(join(output, "index.html")).href };
}

const TYPES = { ".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".mp4": "video/mp4" };

/** Serves a folder on this machine. `requests` notes each path with its range. While `down` is set, it fails. */
export function staticHost(folder, { ranges = false, headers = {} } = {}) {
  const host = { requests: [], down: false };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = decodeURIComponent(new URL(request.url).pathname).replace(/\/$/, "/index.html");
    const range = request.headers.get("range");
    host.requests.push({ path, range });
    if (host.down) return new Response(null, { status: 503 });
    if (!exists(join(folder, path))) return new Response(null, { status: 404, headers });
    const common = { "content-type": TYPES[extname(path)] ?? "application/octet-stream", ...headers };
    if (!ranges || !range) return new Response(await Deno.readFile(join(folder, path)), { headers: common });
    using file = await Deno.open(join(folder, path));
    const { size } = await file.stat();
    const [start, last] = /(\d+)-(\d*)/.exec(range).slice(1).map((text) => text ? Number(text) : Infinity);
    if (start >= size) return new Response(null, { status: 416, headers: common });
    const body = new Uint8Array(Math.min(last + 1, size, start + 2 ** 21) - start);
    await file.seek(start, Deno.SeekMode.Start);
    await file.read(body);
    const told = { "content-range": `bytes ${start}-${start + body.length - 1}/${size}`, "accept-ranges": "bytes" };
    return new Response(body, { status: 206, headers: { ...common, ...told } });
  });
  return Object.assign(host, {
    url: `http://127.0.0.1:${server.addr.port}/`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  });
}

/** Notes every event that a player dispatches, from before the page's own scripts. */
function noteEvents() {
  const events = globalThis.playerEvents = [];
  const { dispatchEvent } = HTMLElement.prototype;
  HTMLElement.prototype.dispatchEvent = function (event) {
    if (this.localName === "bioscope-player") events.push(event.detail);
    return dispatchEvent.call(this, event);
  };
}

/**
 * Opens a page in a profile of its own, or as another tab of a `context`. `before` runs ahead of the page's scripts.
 * `problems` collects its uncaught errors and what its console complains of.
 */
export async function visit(browser, url, { context: given, before, ...options } = {}) {
  const context = given ??
    await browser.newContext({ viewport: { width: 960, height: 540 }, locale: "en-US", ...options });
  const page = await context.newPage();
  const problems = [];
  page.setDefaultTimeout(45_000);
  const note = (text) => text.includes(DRIVER_STYLE) || problems.push(text);
  page.on("pageerror", (error) => note(String(error.stack ?? error)));
  page.on("console", (message) => message.type() === "error" && note(message.text()));
  await page.addInitScript(noteEvents);
  if (before) await page.addInitScript(before);
  await page.goto(url);
  const player = page.locator("bioscope-player");
  const seen = (type) => page.evaluate((type) => playerEvents.filter((event) => event.type === type), type);
  const viewer = {
    page,
    context,
    player,
    problems,
    seen,
    dialog: page.getByRole("dialog"),
    alert: page.getByRole("alert"),
    button: (name) => page.getByRole("button", { name }),
    get: (name) => player.evaluate((element, name) => element[name], name),
    set: (values) => player.evaluate((element, values) => void Object.assign(element, values), values),
    call: (name, ...args) => player.evaluate((element, [name, args]) => element[name](...args), [name, args]),
    /** Waits for the `count`th event of a type, and gives it. */
    event: (type, count = 1) => until(async () => (await seen(type))[count - 1], `event ${count} of type ${type}`, 45),
    start: () => viewer.button(/^Play/).click(),
    async seek(seconds) {
      const count = (await seen("seeked")).length;
      await viewer.set({ currentTime: seconds });
      await viewer.event("seeked", count + 1);
    },
    async enterCode(code) {
      await viewer.dialog.getByRole("textbox").fill(code);
      await page.keyboard.press("Enter");
    },
    reaches: (seconds) => until(async () => await viewer.get("currentTime") >= seconds, `position ${seconds}`, 45),
    /** Which second of a `colourClip` a screenshot shows, counted round from 0 to 11; undefined for anything else. */
    async secondShown() {
      const { x, y, width, height } = await player.boundingBox();
      const input = await page.screenshot({
        caret: "initial",
        clip: { x: x + width * 0.1, y: y + height * 0.45, width: 2, height: 2 },
      });
      const { bytes } = await mustRun("ffmpeg -v error -i - -f rawvideo -pix_fmt rgb24 -".split(" "), {
        input: Buffer.from(input),
      });
      return Math.abs(bytes[1] - 90) < 25 && Math.abs(bytes[2] - 160) < 25 ? Math.round(bytes[0] / 20) : undefined;
    },
    [Symbol.asyncDispose]: () => (given ? page : context).close(),
  };
  return viewer;
}

/** A sound server with one silent output. A browser that is started with `options` plays into it. */
export async function soundCard(folder) {
  const socket = folder.file("pulse.socket");
  const env = { HOME: folder.path, PULSE_RUNTIME_PATH: folder.file("pulse"), PULSE_SERVER: `unix:${socket}` };
  const modules = [
    "module-null-sink sink_name=out norewinds=1",
    `module-native-protocol-unix auth-anonymous=1 socket=${socket}`,
  ];
  const server = start(["pulseaudio", "-n", "--exit-idle-time=-1", ...modules.flatMap((one) => ["-L", one])], {
    env,
    timeoutSeconds: 600,
  });
  await until(() => exists(socket), "the sound server");
  return {
    options: { env: { ...Deno.env.toObject(), ...env }, ignoreDefaultArgs: ["--mute-audio"] },
    /** The pitch and amplitude of what sounds during `play`: medians over its tenths of a second that are not silent. */
    async hear(play) {
      const format = "--format=s16le --rate=8000 --channels=1 --latency-msec=30".split(" ");
      await using recorder = start(["parec", "-d", "out.monitor", ...format], { env });
      await play();
      recorder.kill("SIGTERM");
      const { bytes } = await recorder.result;
      const samples = new Int16Array(bytes.slice(0, bytes.length & ~1).buffer);
      const tenths = Array.from(
        { length: samples.length / 800 },
        (_, index) => samples.subarray(800 * index, 800 * (index + 1)),
      )
        .map((tenth) => ({
          hertz: 10 * tenth.filter((sample, at) => sample >= 0 && tenth[at - 1] < 0).length,
          amplitude: Math.max(...tenth) / 32768,
        })).filter(({ amplitude }) => amplitude > 0.005);
      const median = (name) => tenths.map((tenth) => tenth[name]).sort((a, b) => a - b)[tenths.length >> 1] ?? 0;
      return { hertz: median("hertz"), amplitude: median("amplitude") };
    },
    [Symbol.asyncDispose]: () => server[Symbol.asyncDispose](),
  };
}
