import { parseBinary } from "./binary.ts";

const MAGIC_64_BIT = 0xfeedfacf;
const HEADER_BYTES = 32;
/** Where `LC_BUILD_VERSION` and the older `LC_VERSION_MIN_MACOSX` hold the version. */
const VERSION_AT: Record<number, number> = { 0x32: 12, 0x24: 8 };

/** The oldest macOS that a program or library runs on, as major × 100 + minor. Undefined for any other file. */
export function oldestMacOs(path: string): number | undefined {
  return parseBinary(path, (read) => {
    const header = read(0, HEADER_BYTES);
    if (header.readUInt32LE(0) !== MAGIC_64_BIT) return undefined;
    const commands = read(HEADER_BYTES, header.readUInt32LE(20));
    for (let at = 0; at < commands.length; at += Math.max(8, commands.readUInt32LE(at + 4))) {
      const field = VERSION_AT[commands.readUInt32LE(at)];
      if (field) return commands.readUInt16LE(at + field + 2) * 100 + commands.readUInt8(at + field + 1);
    }
  });
}
