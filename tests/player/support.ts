import { NullAudio, NullRenderer, Reel, VirtualClock } from "../../mod.ts";
import { ScriptedPlayer } from "../../player/desktop/scripted-player.ts";
import { Identity, pack, readProject } from "../../publish/mod.ts";
import { BaseDisplay } from "../../renderers/base-display.ts";
import { smallClip } from "../support/playback.ts";
import { tempFolder, until } from "../support/run.ts";

/** A display that keeps its layers for a test to read. As `characters`, it is 80 by 24 and needs no fonts. */
export class MemoryDisplay extends BaseDisplay {
  name = "memory";
  description = "for tests";
  layers = new Map();
  #cell;
  #fullscreen = false;

  constructor({ characters = true, size = characters ? { width: 80, height: 48 } : { width: 640, height: 480 } } = {}) {
    super();
    this.size = size;
    this.#cell = characters ? { width: 1, height: 2 } : undefined;
  }

  get characterCell() {
    return this.#cell;
  }
  get fullscreen() {
    return this.#fullscreen;
  }
  setFullscreen(fullscreen) {
    this.#fullscreen = fullscreen;
  }
  setSize(size) {
    this.size = size;
    this.redraw();
  }
  setLayer(name, layer) {
    super.setLayer(name, layer);
    if (layer) this.layers.set(name, layer);
    else this.layers.delete(name);
  }
  draw() {}
  close() {}

  /** All the characters that show, with single spaces. */
  get text() {
    return [...this.layers.values()].map(({ text }) => text ?? "").join(" ").replace(/\s+/g, " ");
  }
  /** Presses keys such as "Tab" or "Shift+Tab". */
  press(...names) {
    for (const name of names) {
      const [key, ...held] = name.split(/\+(?=.)/).reverse();
      const [shift, ctrl, alt] = ["Shift", "Ctrl", "Alt"].map((one) => held.includes(one));
      this.emit({ type: "key", key, shift, ctrl, alt, meta: false, repeat: false });
    }
  }
  click(point) {
    for (const type of ["pointerdown", "pointerup"]) this.emitPointer(type, point, "left");
  }
  clickText(text) {
    this.click([...this.layers.values()].findLast((layer) => layer.text?.includes(text)));
  }
}

/** The playlist entries of an open reel. */
export const entriesOf = (reel) =>
  reel.titles.map((title) => ({
    get input() {
      return reel.source(title.number);
    },
    name: title.name,
    hidden: title.hidden,
    reel,
    title,
  }));

/** A folder with clip.mp4 (4 s) and other files, which packs projects. */
export async function studio(files = {}) {
  const folder = tempFolder();
  const reels = new AsyncDisposableStack();
  for (const [name, content] of Object.entries({ "clip.mp4": await smallClip(), ...files })) {
    Deno.writeFileSync(folder.file(name), typeof content === "string" ? new TextEncoder().encode(content) : content);
  }
  const open = async (input = folder.file("a.reel")) => entriesOf(reels.use(await Reel.open(input)));
  return {
    path: folder.path,
    file: folder.file,
    open,
    async pack(project) {
      Deno.writeTextFileSync(folder.file("project.jsonc"), JSON.stringify({ access: "open", ...project }, null, 1));
      const plan = await readProject(folder.file("project.jsonc"));
      const { codes } = await pack(plan, { output: folder.file("a.reel"), identity: Identity.generate(), force: true });
      return { entries: await open(), codes: codes.flatMap((batch) => batch.codes) };
    },
    async [Symbol.asyncDispose]() {
      await reels.disposeAsync();
      folder[Symbol.dispose]();
    },
  };
}

/** Runs a player on a virtual clock and records it. With `paused`, it is waiting at its first frame on return. */
export async function runPlayer(entries, { paused, before, playback, ...options } = {}) {
  const state = tempFolder();
  const [events, frames] = [[], []];
  const player = new ScriptedPlayer(entries, {
    stateFolder: state.path,
    splash: false,
    ...options,
    playback: {
      renderer: options.display ?? new NullRenderer(),
      audio: new NullAudio(),
      clock: new VirtualClock(),
      onFrame: ({ positionSeconds }) => frames.push({ track: player.track, positionSeconds, at: player.clock.now() }),
      ...playback,
    },
  });
  player.onEvent((event) => event.type === "timeupdate" || events.push(event));
  before?.(player);
  if (paused) player.pause();
  const result = player.run();
  let seen = 0;
  /** Waits for the next event of a type, with these values, after the one last waited for. */
  const next = async (type, values = {}) => {
    const matches = (event, index) =>
      index >= seen && event.type === type && Object.entries(values).every(([key, value]) => event[key] === value);
    const event = await until(() => events.find(matches), `${type} ${JSON.stringify(values)}`);
    seen = events.indexOf(event) + 1;
    return event;
  };
  if (paused) await next("seeked").then(() => player.features.dialogs());
  return {
    player,
    events,
    frames,
    result,
    next,
    of: (type) => events.filter((event) => event.type === type),
    async [Symbol.asyncDispose]() {
      await player.dispose();
      await options.display?.dispose();
      state[Symbol.dispose]();
    },
  };
}
