import { sha256 } from "../../../engine/reel/crypto.ts";
import { toHex, utf8 } from "../../../engine/util/bytes.ts";
import browserScripts from "../../browser/scripts.prebuilt.ts";
import type { ServerContext } from "../../context.ts";
import { DASHBOARD_STYLE } from "../dashboard/style.ts";
import { FORM_STYLE } from "../form/style.ts";
import { BASE_STYLE } from "./base-style.ts";

const ICON = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" ' +
  'fill="#ffb43a"/><path d="M12 9v14l12-7z" fill="#191b22"/></svg>';

/** Serves what the pages load, and the script for publishers' own pages. */
export function assetRoutes({ api: { app } }: ServerContext): void {
  let scripts: ReturnType<typeof browserScripts> | undefined;
  const assets: [name: string, type: string, read: () => string | Promise<string>][] = [
    ["bioscope-control.js", "text/javascript", async () => (await (scripts ??= browserScripts())).control],
    ["form.js", "text/javascript", async () => (await (scripts ??= browserScripts())).form],
    ["form.css", "text/css", () => BASE_STYLE + FORM_STYLE],
    ["dashboard.css", "text/css", () => BASE_STYLE + DASHBOARD_STYLE],
    ["icon.svg", "image/svg+xml", () => ICON],
  ];
  for (const [name, type, read] of assets) {
    let etag: string | undefined;
    app.get(`/assets/${name}`, async ({ req }) => {
      const text = await read();
      etag ??= `"${toHex(sha256(utf8(text)).subarray(0, 12))}"`;
      const headers = { "content-type": `${type}; charset=utf-8`, "cache-control": "no-cache", etag };
      return req.header("if-none-match")?.includes(etag)
        ? new Response(null, { status: 304, headers })
        : new Response(text, { headers });
    });
  }
}
