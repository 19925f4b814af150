import { html, raw } from "hono/html";
import { sha256 } from "../../../engine/reel/crypto.ts";
import { readBody } from "../../http/body.ts";

/** Markup made by `html`, which escapes whatever is put into it. */
export type Html = ReturnType<typeof html>;

/** A page. Every page is one folder deep and links relatively, so the server may stand under any path. */
export interface Page {
  readonly title: string;
  readonly body: Html;
  readonly stylesheet: "form" | "dashboard";
  /** Further CSS. It is not escaped. */
  readonly style?: string;
  readonly scripts?: readonly string[];
  /** The origins that may show it in a frame. */
  readonly framers?: readonly string[];
  /** It may reach a player on the visitor's own machine. */
  readonly reachesPlayer?: boolean;
  readonly status?: number;
}

function policyOf({ style, framers = [], reachesPlayer }: Page): string {
  const own = style ? ` 'sha256-${sha256(new TextEncoder().encode(style)).toBase64()}'` : "";
  const origins = framers.filter((origin) => /^https?:\/\/[\w.:[\]-]+$/.test(origin));
  return [
    "default-src 'none'",
    `style-src 'self'${own}`,
    "script-src 'self'",
    "img-src 'self'",
    `connect-src ${reachesPlayer ? "ws://127.0.0.1:*" : "'none'"}`,
    "form-action 'self'",
    "base-uri 'none'",
    `frame-ancestors ${origins.join(" ") || "'none'"}`,
  ].join("; ");
}

/** The answer that shows a page. Its policy lets it load nothing from another host. */
export async function respond(page: Page): Promise<Response> {
  const { title, body, stylesheet, style, scripts = [], status } = page;
  const text = await html`
    <!DOCTYPE html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="robots" content="noindex">
        <title>${title}</title>
        <link rel="icon" href="../assets/icon.svg">
        <link rel="stylesheet" href="../assets/${stylesheet}.css">
        ${style && raw("<style>" + style + "</style>")}
        ${scripts.map((name) => html`<script src="../assets/${name}" defer></script>`)}
      </head>
      <body>${body}</body>
    </html>
  `;
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policyOf(page),
    "referrer-policy": "same-origin",
  };
  return new Response(String(text).trimStart(), { status, headers });
}

/** Sends the browser on, with a GET, to an address that is relative to this one. */
export function seeOther(location: string, headers: Record<string, string> = {}): Response {
  return new Response(null, { status: 303, headers: { location, ...headers } });
}

/** What a form has sent. */
export async function readForm(request: Request, mostBytes: number): Promise<URLSearchParams> {
  return new URLSearchParams(new TextDecoder().decode(await readBody(request, mostBytes)));
}
