import { join } from "node:path";
import { createInterface } from "node:readline";
import { connect } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { existsSync } from "node:fs";

/** mpv with null outputs, and none of the user's scripts and settings. */
export const MPV: string[] = ["mpv", "--no-config", "--really-quiet", "--load-scripts=no", "--vo=null", "--ao=null"];

/** An exact seek to a position, or a step to the frame before. */
export type Move = number | "back";

/** The milliseconds that each move takes in a paused mpv, from the command to the frame. */
export async function mpvMoves(path: string, moves: readonly Move[]): Promise<number[]> {
  const folder = await Deno.makeTempDir();
  const socketPath = join(folder, "mpv");
  const args = [...MPV.slice(1), "--pause", "--idle", "--hr-seek=yes", `--input-ipc-server=${socketPath}`];
  await using _mpv = new Deno.Command(MPV[0], { args }).spawn();
  for (let tries = 0; tries < 500 && !existsSync(socketPath); tries++) await delay(10);
  const socket = connect(socketPath);
  try {
    const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
    const untilShown = async (...command: unknown[]): Promise<number> => {
      const started = performance.now();
      socket.write(`${JSON.stringify({ command })}\n`);
      while (JSON.parse((await lines.next()).value!).event !== "playback-restart");
      return performance.now() - started;
    };
    await untilShown("loadfile", path);
    const times: number[] = [];
    for (const move of moves) {
      times.push(await (move === "back" ? untilShown("frame-back-step") : untilShown("seek", move, "absolute+exact")));
    }
    return times;
  } finally {
    socket.destroy();
    await Deno.remove(folder, { recursive: true });
  }
}
