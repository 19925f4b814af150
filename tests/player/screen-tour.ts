// One walk through every screen of the player, in any language, on the desktop and in a page.
import { randomCode } from "../../engine/reel/code.ts";
import { Surface } from "../../player/desktop/draw/surface.ts";
import { BioscopeError } from "../../mod.ts";
import { until } from "../support/run.ts";
import { visit, webCarrier } from "../support/web.ts";
import { runPlayer } from "./support.ts";

const region = (y) => ({ x: 0.1, y, width: 0.3, height: 0.12 });
const form = { do: "form", heading: "Φόρμα", fields: [{ name: "a", label: "Όνομα", required: true }] };

/** The publisher's own texts are in Greek, so that any Latin word is the player's. */
const projectAt = (server) => ({
  name: "Μάθημα",
  server,
  analytics: { privacy: "https://publisher.example/privacy" },
  branding: { buy: "https://publisher.example/buy" },
  startup: { url: { online: "https://publisher.example/more" } },
  questionnaire: {
    email: "answers@publisher.example",
    questions: [
      { id: "role", label: "Ρόλος", required: true, choices: ["Ένα", "Δύο"] },
      { id: "years", label: "Έτη", type: "number", min: 0, max: 60 },
    ],
  },
  titles: [
    {
      file: "clip.mp4",
      name: "Πρώτο",
      access: "open",
      subtitles: ["a.el.srt", "a.ru.srt"],
      hotspots: [
        { id: "form", label: "Φόρμα", region: region(0.1), actions: [form] },
        {
          id: "link",
          label: "Σύνδεσμος",
          invisible: true,
          region: region(0.3),
          actions: [{ do: "url", url: "https://publisher.example/" }],
        },
      ],
    },
    { file: "clip.mp4", name: "Δεύτερο", access: "open" },
    { file: "clip.mp4", name: "Τρίτο", access: "code", preview: 4 },
  ],
  codes: [{ count: 1 }],
});

/** The tour's reel and web carrier. Its server is always busy, so that answers have to wait. */
export async function tourStop(folder) {
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(null, { status: 503 }),
  );
  for (const name of ["a.el.srt", "a.ru.srt"]) {
    Deno.writeTextFileSync(folder.file(name), "1\n00:00:00,000 --> 00:00:12,000\nΥπότιτλος\n");
  }
  const carrier = await webCarrier(folder, projectAt(`http://127.0.0.1:${server.addr.port}`));
  return { ...carrier, [Symbol.asyncDispose]: () => server.shutdown() };
}

async function walk(viewer, code, look) {
  const { press, type, button, screen, closed } = viewer;
  const at = async (id, label = id) => (await screen(id), look(label));
  await at("questionnaire");
  await type("years", "99");
  await button("_send");
  await look("questionnaire-problems");
  await type("years", "7");
  await button("role=Ένα");
  await button("_send");
  await at("answered");
  await button("continue");
  await viewer.pauseAt(1, 6);
  await viewer.hoverSlider();
  await look("bar");
  for (const [key, id] of [["?", "keys"], ["i", "info"]]) {
    await press(key);
    await at(id);
    await press(key);
    await closed(id);
  }
  await viewer.control("tracks");
  await at("tracks");
  await button("done");
  await viewer.hotspot("form");
  await screen("form");
  await button(" ok");
  await look("form");
  await button(" skip");
  await viewer.hotspot("link");
  await at("link");
  await button("no");
  await press("y");
  await at("choices");
  await button("erase");
  await at("erase");
  await button("no");
  await screen("choices");
  await button("code");
  await at("reply-code");
  await button("back");
  await viewer.pauseAt(2, 11);
  await viewer.pauseAt(3, 3.8);
  await press("k");
  await screen("unlock");
  await type("code", randomCode());
  await button("unlock");
  await look("unlock");
  await type("code", code);
  await button("unlock");
  await closed("unlock");
  await viewer.pauseAt(3, 6);
  await press("t");
  await at("titles");
  await button("back");
  await viewer.comeBack();
  await at("resume");
  await button("resume");
  await viewer.pauseAt(3, 11.8);
  await press("k");
  await at("end");
  await viewer.trouble(look);
}

/** Walks a desktop player. `look` gets each screen's name, the pieces that are drawn, and the display. */
export async function tourDesktop({ entries, code, stateFolder }, language, openDisplay, look) {
  const [drawn, { set }] = [new Map(), Surface.prototype];
  await using stack = new AsyncDisposableStack();
  Surface.prototype.set = function (pieces) {
    drawn.set(this, pieces);
    set.call(this, pieces);
  };
  stack.defer(() => Surface.prototype.set = set);
  let run, display;
  const open = async (options) => {
    await run?.[Symbol.asyncDispose]();
    display = await openDisplay();
    // On the virtual clock, a title would be over at once.
    const before = (player) => player.onEvent(({ type }) => type === "playing" && viewer.holds && player.pause());
    run = await runPlayer(entries, { display, language, stateFolder, before, ...options });
  };
  stack.defer(() => run?.[Symbol.asyncDispose]());
  const view = () => run.player.ports.view.view;
  const key = (key, more) => view().handle({ type: "key", key, ...more });
  const focus = (name) => {
    for (let tabs = 0; view().forms.top.focus.name !== name && tabs < 50; tabs++) key("Tab");
  };
  const viewer = {
    holds: true,
    screen: (id) => run.next("screen", { id }),
    closed: (id) => run.next("screenclose", { id }),
    press(name) {
      viewer.holds = name !== "k";
      key(name);
    },
    type(name, text) {
      focus(name);
      key("a", { ctrl: true });
      view().handle({ type: "paste", text });
    },
    async button(name) {
      const dialog = view().forms.top;
      viewer.holds = true;
      focus(name);
      const before = JSON.stringify([...drawn.values()]);
      key(" ");
      await until(() => view().forms.top !== dialog || JSON.stringify([...drawn.values()]) !== before, name);
    },
    async pauseAt(track, seconds) {
      const { player } = run;
      await until(() => player.state === "paused", "a pause");
      if (player.track !== track) await player.goTo(track);
      await player.seek(seconds);
    },
    hoverSlider() {
      const { width, height } = display.size;
      for (let y = height - 1; y > height / 2 && ![...drawn.values()].flat().some(({ picture }) => picture); y -= 3) {
        const hint = () => [...drawn.values()].flat().flatMap(({ lines, text }) => lines ?? { text });
        view().handle({ type: "pointermove", x: width * 0.6, y, picture: undefined });
        if (hint().some(({ text }) => /^0:0\d$/.test(text))) return;
      }
    },
    control: (name) => void run.player.features.dialogs().then((dialogs) => dialogs.open(name)),
    hotspot: (id) => void run.player.features.hotspots.click(id),
    comeBack: () => open({ splash: true }),
    async trouble(look) {
      viewer.holds = true;
      await open({ resume: false, splash: true });
      await viewer.pauseAt(1, 0);
      await look("splash");
      run.player.emit("interrupted", { code: "unreadable", message: "English for programs" });
      run.player.warn("English for programs");
      await look("interrupted");
      run.player.emit("resumed", {});
      run.player.fail(new BioscopeError("damaged", "reel-damaged", "English for programs"));
      await viewer.screen("error");
      await look("error");
    },
  };
  await open();
  await walk(viewer, code, async (name) => {
    await view().settled();
    await look(name, [...drawn.values()].flat(), display);
  });
}

/** Walks a page. `look` gets each screen's name, and the page. */
export async function tourWeb(browser, { url, code }, options, look) {
  await using tab = await visit(browser, url, options);
  const { page } = tab;
  const counts = {};
  const next = (type, id) =>
    until(async () => {
      const count = (await tab.seen(type)).filter((event) => event.id === id).length;
      return count > (counts[type + id] ?? 0) && (counts[type + id] = count);
    }, `${type} ${id}`);
  const start = async (name) => {
    await page.locator(".welcome button").waitFor();
    if (name) await look(name, page);
    await page.locator(".welcome button").click();
  };
  let track = 1;
  const viewer = {
    screen: (id) => next("screen", id),
    closed: (id) => next("screenclose", id),
    async press(key) {
      if (!await tab.dialog.isVisible()) await page.locator(".stage").focus();
      await page.keyboard.press(key);
    },
    type: (name, text) => page.locator(`dialog input[name="${name}"]`).fill(text),
    async button(name) {
      const [group, value] = name.split("=");
      await page.locator(value ? `dialog [name="${group}"][value="${value}"]` : `dialog button[name="${name}"]`)
        .click();
      await page.locator("dialog[aria-busy=true]").waitFor({ state: "detached" });
    },
    async pauseAt(wanted, seconds) {
      await tab.dialog.waitFor({ state: "hidden" });
      for (; track < wanted; track++) await viewer.press("Shift+N");
      await until(async () => (await tab.seen("loadedmetadata")).at(-1)?.track === wanted, `title ${wanted}`);
      await tab.call("play");
      await tab.call("pause");
      await tab.seek(seconds);
    },
    async hoverSlider() {
      await page.locator(".seek input").hover({ position: { x: 200, y: 12 } });
      await page.locator(".preview").waitFor();
    },
    control: (name) => page.locator(`[data-control=${name}]`).click(),
    hotspot: (id) => page.locator(`.mark[data-key=${id}]`).click(),
    async comeBack() {
      await page.reload();
      for (const name of Object.keys(counts)) counts[name] = 0;
      await start();
    },
    async trouble(look) {
      await page.route(/reels?\/.*\.js$/, (route) => route.abort());
      await page.reload();
      await tab.alert.first().waitFor();
      await look("error");
    },
  };
  await start("start");
  await walk(viewer, code, (name) => look(name, page));
}
