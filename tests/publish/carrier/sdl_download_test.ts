import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { zipSync } from "fflate";
import { nodeApiBridge } from "../../../publish/carrier/node-api-bridge.ts";
import { startPuppet } from "../../renderers/puppet.ts";
import { namesIn } from "../../support/carriers.ts";
import { tempFolder } from "../../support/run.ts";

const DLL = nodeApiBridge("x86_64", ["SDL_Init"]);
const ZIP = zipSync({ "README-SDL.txt": new Uint8Array(9), "SDL2.dll": DLL });

/** In a child, with its own environment: what a build for Windows carries and says. No release is the pinned one. */
async function choose({ load }, scratch, release, given) {
  const [{ sdlItems }, { targetNamed }] = await Promise.all(
    ["sdl", "targets"].map((name) => load(`publish/carrier/${name}.ts`)),
  );
  const notices = [];
  const build = { scratch, onNotice: (text) => notices.push(text) };
  const items = await sdlItems(targetNamed("x86_64-pc-windows-msvc"), given ?? undefined, build, release ?? undefined);
  const carried = items.map(({ path, source }) => [path, Deno.readFileSync(source).toHex()]);
  return { carried, said: notices.join("\n") };
}

Deno.test("SDL2 for Windows", async (t) => {
  using folder = tempFolder();
  let [answer, requests] = [() => new Response(ZIP), 0];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => (requests++, answer()));
  const url = `http://127.0.0.1:${server.addr.port}/SDL2.zip`;
  const release = { url, bytes: ZIP.length, sha256: createHash("sha256").update(ZIP).digest("hex") };
  const env = { BIOSCOPE_CACHE: folder.file("cache"), BIOSCOPE_SDL_URL: url, NO_PROXY: "127.0.0.1" };
  await using puppet = startPuppet(env);
  const build = (...args) => puppet.call(choose, folder.path, ...args);
  const CARRIED = [["player/lib/SDL2.dll", DLL.toHex()]];

  await t.step("is downloaded once, and then comes from the cache", async () => {
    assert.deepEqual(await build(release), { carried: CARRIED, said: "Getting SDL2.zip" });
    assert.deepEqual([await build(release), requests], [{ carried: CARRIED, said: "" }, 1]);
  });

  await t.step("is downloaded again when the cached copy has changed", async () => {
    Deno.writeFileSync(folder.file("cache/SDL2.zip"), ZIP.with(50, ZIP[50] ^ 1));
    assert.deepEqual([(await build(release)).carried, requests], [CARRIED, 2]);
  });

  await t.step("is the publisher's own before all, as a library or a zip", async () => {
    Deno.removeSync(folder.file("cache/SDL2.zip"));
    for (const [name, bytes] of [["own.dll", DLL], ["own.ZIP", ZIP]]) {
      Deno.writeFileSync(folder.file(name), bytes);
      assert.deepEqual([await build(release, folder.file(name)), requests], [{ carried: CARRIED, said: "" }, 2]);
    }
    Deno.truncateSync(folder.file("own.dll"), 64 * 1024 * 1024 + 1);
    await assert.rejects(build(release, folder.file("own.dll")), /own.dll is not a library's file/);
    Deno.writeFileSync(folder.file("other.zip"), zipSync({ "a.txt": new Uint8Array(1) }));
    await assert.rejects(
      build(release, folder.file("other.zip")),
      /other.zip is not SDL's release: it has no SDL2.dll/,
    );
  });

  await t.step("is left out, with the file to get, unless what comes has the pinned hash", async () => {
    const answers = [
      [() => new Response(ZIP.with(50, ZIP[50] ^ 1)), /pinned hash/],
      [() => new Response(ZIP.subarray(1)), /pinned hash/],
      [() => new Response(new Uint8Array(5e6)), /pinned hash/],
      [() => new Response("", { status: 404 }), /answered 404/],
    ];
    for (const [respond, reason] of answers) {
      answer = respond;
      const { carried, said } = await build(release);
      assert.deepEqual([carried, namesIn(folder.file("cache"))], [[], []]);
      assert.match(said, reason);
    }
    answer = () => new Response(ZIP);
    assert.match((await build()).said, /pinned hash\). Get https:\S+SDL2-2.32.10-win32-x64.zip and name it/);
  });
});
