import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { readText } from "../../platform/files/text.ts";
import { HostSession, type TlsOptions } from "../../screens/mod.ts";
import { choiceFlag, timeFlag } from "../flags.ts";
import { KEYS_HELP } from "../host/operator.ts";
import { note, print, printJson } from "../print.ts";

interface Flags {
  model: string;
  codepage: string;
  lu?: string;
  tn3270e: boolean;
  tls?: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  insecure?: boolean;
  window?: boolean;
  dump?: "json" | "text";
  settle: number;
  timeout: number;
}

async function readPem(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) return;
  const { text } = await readText(path);
  if (text.includes("-----BEGIN ")) return text;
  throw new BioscopeError("usage", "invalid-option", `${path} is not in PEM form: it has no line "-----BEGIN …".`);
}

async function tlsOf({ tls, ca, cert, key, insecure }: Flags): Promise<TlsOptions | undefined> {
  if (!(tls || ca || cert || key || insecure)) return;
  return { ca: await readPem(ca), cert: await readPem(cert), key: await readPem(key ?? cert), verify: !insecure };
}

async function connect(address: string, flags: Flags, settleSeconds?: number): Promise<HostSession> {
  const { model, codepage: codePage, lu, tn3270e, timeout: timeoutSeconds } = flags;
  const tls = await tlsOf(flags);
  return HostSession.connect(address, { model, codePage, lu, tn3270e, tls, timeoutSeconds, settleSeconds });
}

async function dump(address: string, flags: Flags): Promise<void> {
  using session = await connect(address, flags, flags.settle);
  if (flags.dump === "json") printJson(session.screen);
  else print(session.screen.toString());
}

async function interact(address: string, flags: Flags): Promise<void> {
  if (!flags.window && !(Deno.stdin.isTerminal() && Deno.stdout.isTerminal())) {
    throw new BioscopeError(
      "usage",
      "no-terminal",
      "A session needs a terminal, or --window. To print the screen, give --dump text.",
    );
  }
  const window = flags.window ? await import("../host/window.ts") : undefined;
  // The window first, so that no session is opened that could not be shown.
  await using display = window?.openWindow(address);
  using session = await connect(address, flags);
  if (display) await window!.showInWindow(session, display);
  else await (await import("../host/terminal.ts")).showInTerminal(session, address);
  session.close();
  const reason = await session.closed;
  if (reason.code === "closed") return;
  // The host's last words would otherwise vanish with the display.
  print(session.screen.toString().replace(/ +$/gm, "").trimEnd());
  // Hanging up is how a host ends a session after log-off.
  if (reason.code === "disconnected") note(reason.message);
  else throw reason;
}

/** Defines `host`. */
export function define(command: Command): void {
  command
    .argument("<address>", "HOST:PORT; the port is 23 by default, or 992 with TLS")
    .option("--model <model>", "3279-2 to 3279-5, or 3278-2 to 3278-5 for no colours", "3279-2")
    .option("--codepage <name>", "the host's EBCDIC code page, such as cp273, cp500, cp1047 or cp1140", "cp037")
    .option("--lu <name>", "the LU or pool to ask for")
    .option("--no-tn3270e", "keep to plain TN3270")
    .option("--tls", "connect with TLS, and verify the host's certificate")
    .option("--ca <file>", "with TLS, trust these certificates (PEM)")
    .option("--cert <file>", "with TLS, a client certificate (PEM)")
    .option("--key <file>", "its private key, if that is in another file")
    .option("--insecure", "with TLS, accept any certificate")
    .option("--window", "show the session in a window")
    .option("--dump <format>", "print the screen as json or text, and end", choiceFlag("json", "text"))
    .option("--settle <time>", "dump once the host has been silent this long", timeFlag, 0.5)
    .option("--timeout <time>", "how long to wait for the first screen", timeFlag, 10)
    .addHelpText("after", `\n${KEYS_HELP}\n\nExample:\n  bioscope host localhost:3270 --model 3279-4 --dump text`)
    .action((address: string, flags: Flags) => flags.dump ? dump(address, flags) : interact(address, flags));
}
