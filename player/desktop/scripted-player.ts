import { z } from "zod";
import { BioscopeError } from "../../engine/errors.ts";
import { readJsonc, timeSchema } from "../../platform/files/jsonc.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import type { KeyInput } from "../../renderers/display.ts";
import { MAX_ACTIONS, perform, PLAYBACK_ACTIONS } from "../../conformance/timed-actions/actions.ts";
import { runScript } from "../../conformance/timed-actions/run.ts";
import { Player } from "./player.ts";
import type { DisplayView } from "./view-port.ts";

const at = timeSchema;
const share = z.number().min(0).max(1).optional();
const schema = z.array(z.discriminatedUnion("do", [
  ...PLAYBACK_ACTIONS,
  z.strictObject({ at, do: z.literal(["next", "previous"]) }),
  z.strictObject({ at, do: z.literal("title"), to: z.int().min(1), from: timeSchema.default(0) }),
  z.strictObject({ at, do: z.literal(["subtitles", "audio"]), to: z.union([z.int().min(0), z.string()]) }),
  z.strictObject({ at, do: z.literal("click"), hotspot: z.string().optional(), x: share, y: share }).refine(
    ({ hotspot, x, y }) => hotspot === undefined ? x !== undefined && y !== undefined : (x ?? y) === undefined,
    'give either "hotspot", or "x" and "y".',
  ),
  z.strictObject({ at, do: z.literal("key"), key: z.string().min(1) }),
  z.strictObject({ at, do: z.literal("type"), text: z.string() }),
  z.strictObject({
    at,
    do: z.literal("snapshot"),
    to: z.string().regex(/\.png$/i, "expected a name that ends in .png."),
  }),
  z.strictObject({ at, do: z.literal("unlock"), code: z.string(), remember: z.boolean().default(false) }),
])).max(MAX_ACTIONS);

/** One timed action for a player. */
export type PlayerAction = z.output<typeof schema>[number];

/** A stop does not close the player while one of these is to come: it gets playback going again, or owes a file. */
const AWAITED = new Set(["unlock", "retry", "click", "snapshot"]);
/** What these have to read or load takes no time on a virtual clock. Others, such as a seek, need it to get on. */
const INSTANT = new Set(["unlock", "subtitles", "audio", "key", "type", "snapshot"]);
/** The script's clock starts with the first of these. */
const BEGINNINGS = new Set(["playing", "locked", "error", "interrupted", "screen"]);

function keyInput(name: string): KeyInput {
  const [, held, key] = /^((?:(?:shift|ctrl|alt)\+)*)(.+)$/is.exec(name)!;
  const [shift, ctrl, alt] = ["shift", "ctrl", "alt"].map((one) => held.toLowerCase().includes(one));
  return { type: "key", key: /^space$/i.test(key) ? " " : key, shift, ctrl, alt, meta: false, repeat: false };
}

/** Reads and checks a script file. */
export async function readScript(path: string): Promise<PlayerAction[]> {
  return (await readJsonc(path, schema, "invalid-script")).value;
}

/** A player that can carry out the timed actions of `play --script`. */
export class ScriptedPlayer extends Player {
  /** Carries out a script. Call it before `run`. An action that fails, fails the player. */
  follow(actions: readonly PlayerAction[]): void {
    this.features.wantsSubtitles ||= actions.some((action) => action.do === "subtitles");
    const holds = new Map(actions.filter((one) => AWAITED.has(one.do)).map((one) => [one, this.holdOpen()]));
    const act = (action: PlayerAction): unknown => {
      const release = INSTANT.has(action.do) ? this.clock.hold() : undefined;
      return Promise.resolve(this.#perform(action)).then(() => holds.get(action)?.[Symbol.dispose]()).finally(
        release,
      );
    };
    // What follows a snapshot waits for its file, as it could change the picture or close the display.
    let snapshot: Promise<unknown> | undefined;
    const inTurn = (action: PlayerAction): unknown => {
      const result = snapshot?.then(() => act(action)) ?? act(action);
      if (action.do === "snapshot") snapshot = Promise.resolve(result);
      return result;
    };
    const waiting = this.onEvent(async ({ type }) => {
      if (!BEGINNINGS.has(type)) return;
      waiting[Symbol.dispose]();
      try {
        await runScript(actions, this.clock, this.signal, inTurn);
        // With no display, nobody could end a pause that the script leaves.
        if (!this.attended && this.state === "paused") this.quit();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  #perform(action: PlayerAction): unknown {
    switch (action.do) {
      case "next":
      case "previous":
        return this.skip(action.do === "next" ? 1 : -1);
      case "title":
        return this.goTo(action.to, action.from);
      case "unlock":
        // A refusal is an event, as it is for a viewer, and leaves the title locked.
        return this.unlock(action.code, action).catch((error) => {
          if (!(error instanceof BioscopeError) || error.kind !== "locked") throw error;
        });
      case "subtitles":
        return this.features.tracks().then((tracks) => tracks.selectSubtitles(action.to));
      case "audio":
        // The change needs the clock, and so is not waited for.
        return this.features.tracks().then((tracks) =>
          void tracks.selectSound(action.to).catch((error) => this.fail(error))
        );
      case "click": {
        const { hotspot, x = 0, y = 0 } = action;
        if (this.features.hotspots?.click(hotspot ?? { x, y }) || hotspot === undefined) return;
        throw new BioscopeError(
          "usage",
          "no-such-hotspot",
          `There is no hot-spot "${hotspot}" to click at ${action.at} s.`,
        );
      }
      case "key":
      case "type":
      case "snapshot":
        return this.#onDisplay(action);
      default:
        return perform(action, this);
    }
  }

  async #onDisplay(action: PlayerAction & { do: "key" | "type" | "snapshot" }): Promise<void> {
    await this.features.dialogs();
    const view = (this.ports.view as DisplayView | undefined)?.view;
    if (!view) {
      throw new BioscopeError("usage", "no-display", `The script's "${action.do}" needs a window or a terminal.`);
    }
    if (action.do === "key") return view.handle(keyInput(action.key));
    if (action.do === "type") return view.handle({ type: "text", text: action.text });
    await view.settled();
    writeWhole(action.to, await this.options.display!.snapshot(), { force: true });
  }
}
