import { sha256 } from "../../../engine/reel/crypto.ts";
import { utf8 } from "../../../engine/util/bytes.ts";
import { allWords } from "../../../protocol/catalogue/languages.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import { type Attributes, htmlOf, tag } from "../../../protocol/markup.ts";

/** What a page needs to know of a reel. */
export interface PageReel {
  /** The folder of its scripts, from the page. */
  readonly folder: string;
  readonly id: string;
  readonly fileName: string;
  readonly bytes: number;
  /** The keys of its `player` titles. */
  readonly keys: string;
  readonly server: string | undefined;
}

const STYLE =
  `html, body { height: 100%; margin: 0; background: #14161c; color: #f4f5f7; font: 18px/1.5 system-ui, sans-serif }
bioscope-player { position: fixed; inset: 0; aspect-ratio: auto; height: auto; min-height: 0 }
bioscope-player:not(:defined) { display: none }
.trouble { max-width: 34em; margin: 0 auto; padding: 15vh 24px 0 }`;

/** It runs after the player's script, and tells when that is missing, damaged, or too new for the browser. */
const CHECK = `var trouble = document.getElementById("trouble"), tag = navigator.language.replace(/[^a-z].*/, "");
(trouble.querySelector("[lang='" + tag + "']") || trouble.firstElementChild).hidden = false;
trouble.hidden = !!(self.customElements && customElements.get("bioscope-player"))`;

const hashOf = (text: string): string => `'sha256-${sha256(utf8(text)).toBase64()}'`;

/** The page may run its own files, show what it has decrypted, and call its reels' servers. */
function policyOf(reels: readonly PageReel[]): string {
  // A policy cannot name an IPv6 address, so for such a server it names only the scheme.
  const servers = reels.flatMap(({ server }) => server ? new URL(server).origin.replace(/\/\/\[.*/, "") : []);
  return [
    "default-src 'none'",
    `script-src 'self' ${hashOf(CHECK)}`,
    `style-src ${hashOf(STYLE)}`,
    "img-src blob: data:",
    "font-src blob:",
    "media-src blob:",
    `connect-src ${[...new Set(servers)].join(" ") || "'none'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** A web carrier's index.html. */
export async function pageOf(
  name: string,
  publisher: string,
  script: string,
  reels: readonly PageReel[],
): Promise<string> {
  const languages = await allWords();
  const spoken = ({ language: lang, direction: dir }: Words): Attributes => ({ lang, dir });
  const sources = reels.map(({ folder, id, fileName, bytes, keys }) =>
    tag("source", {
      src: `${folder}/`,
      "data-id": id,
      "data-name": fileName,
      "data-bytes": bytes,
      "data-keys": keys || undefined,
    })
  );
  const trouble = languages.map((words) =>
    tag(
      "div",
      { ...spoken(words), hidden: true },
      tag("h1", {}, words.errorHeading),
      tag("p", {}, words.pageIncomplete),
      tag("p", {}, words.browserTooOld),
    )
  );
  const noScripts = languages.map((words) => tag("p", spoken(words), words.needsScripts));
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
${htmlOf(tag("meta", { "http-equiv": "Content-Security-Policy", content: policyOf(reels) })).replaceAll("&#39;", "'")}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="dark">
<meta name="referrer" content="no-referrer">
${htmlOf(tag("title", {}, name))}
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<main>
${htmlOf(tag("bioscope-player", { publisher, autofocus: true }, ...sources))}
${htmlOf(tag("div", { id: "trouble", class: "trouble", role: "alert", hidden: true }, ...trouble))}
${htmlOf(tag("noscript", {}, tag("div", { class: "trouble", role: "alert" }, ...noScripts)))}
</main>
${htmlOf(tag("script", { src: script }))}
<script>${CHECK}</script>
</body>
</html>
`;
}
