import { deepEqual, equal } from "node:assert/strict";
import { FRAGMENT, PROTOCOL } from "../../../protocol/web-control.ts";
import { audienceServer, HEADLESS, INTRO, TEACH, TEACHER } from "../../support/audience.ts";
import { identity } from "../../support/reels.ts";
import { BIOSCOPE, mustRun, start, until } from "../../support/run.ts";
import { freshDatabase } from "../../support/server.ts";
import { testWith } from "../../support/system.ts";

testWith(
  ["libsdl2-2.0-0"],
  "a carrier's player takes answers, obeys its page, and shares what is watched",
  async () => {
    using database = await freshDatabase("sqlite");
    await using server = await audienceServer(database, { project: { webControl: { paused: true } } });
    const { file } = database.folder;
    identity.save(file("identity"));
    await mustRun([...BIOSCOPE, "carrier", server.reel.path, "-o", file("disc"), "--identity", file("identity")]);
    Deno.writeTextFileSync(file("answers.json"), JSON.stringify(TEACHER));
    const flags = ["--answers", file("answers.json"), "--analytics", "yes", "--web-control", "yes"];
    await using player = start([file("disc/play.sh"), ...HEADLESS, ...flags, "--events", file("events")], {
      env: { BIOSCOPE_STATE: file("state"), BIOSCOPE_BROWSER: "" },
    });
    const log = () => Deno.readTextFile(file("events")).catch(() => "");
    await until(async () => (await log()).includes('"seeked"'), "the first frame", 90);
    const [port, key] = /[\w.]+/.exec((await log()).split(FRAGMENT)[1])[0].split(".");
    const page = new WebSocket(`ws://127.0.0.1:${port}/`, {
      protocols: [PROTOCOL, key],
      headers: { origin: server.url },
    });
    page.onmessage = ({ data }) => {
      const { type, event, state } = JSON.parse(data);
      if (type === "welcome") page.send('{"do":"play"}');
      if (event?.type === "ended" && state.title === INTRO) page.send('{"do":"quit"}');
    };
    const { code, stderr } = await player.result;
    equal(code, 0, stderr);
    const completed = (await server.exported("events")).filter(({ type }) => type === "complete");
    deepEqual(completed.map(({ title }) => title), [TEACH, INTRO]);
  },
);
