import { BioscopeError, messageOf } from "../../engine/errors.ts";

/** Turns the system's refusal to load the decoder into what a viewer can do about it. */
export function decoderError(cause: unknown): BioscopeError {
  const reason = messageOf(cause).split(/\r?\n/)[0];
  const glibc = /GLIBC_([\d.]+)' not found/.exec(reason)?.[1];
  const message = /disallowed by system policy|quarantine/i.test(messageOf(cause))
    ? "macOS will not load the decoder, because it was downloaded and is in quarantine. " +
      "Allow it under Privacy & Security in System Settings, and start the player again."
    : /failed to map segment|not permitted/i.test(reason)
    ? "Programs may not be executed from this disc or drive. Copy everything to this computer, and start it there."
    : glibc
    ? `This system is too old for the player, which needs glibc ${glibc}. Update the system, or use a newer computer.`
    : `The decoder could not be loaded, perhaps because this system is too old for it (${reason}). ` +
      "Update the system, or use a newer computer.";
  return new BioscopeError("unavailable", "no-decoder", message, { cause });
}
