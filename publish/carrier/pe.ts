// Reads Windows programs and libraries, which are in the Portable Executable format.
import { parseBinary, type ReadAt } from "./binary.ts";
import type { Target } from "./targets.ts";

/** The format's number for each processor. */
export const PE_MACHINES: Record<Target["arch"], number> = { x86_64: 0x8664, aarch64: 0xaa64 };

/** Byte offsets from the `PE` signature, in a 64-bit file. */
const AT = { machine: 4, sectionCount: 6, optionalBytes: 20, optional: 24, imports: 144 };
const [SECTION_BYTES, IMPORT_BYTES, THUNK_BYTES, HINT_BYTES] = [40, 20, 8, 2];
const [MAX_LIBRARIES, MAX_FUNCTIONS, LONGEST_NAME] = [256, 1024, 256];

function headerAt(read: ReadAt): number {
  const at = read(0x3c, 4).readUInt32LE();
  if (read(0, 2).toString() !== "MZ" || read(at, 4).toString() !== "PE\0\0") throw new Error("not a PE file");
  return at;
}

/** The 64-bit processor that a file is for. Undefined for any other file. */
export function peArch(path: string): Target["arch"] | undefined {
  const machine = parseBinary(path, (read) => read(headerAt(read) + AT.machine, 2).readUInt16LE());
  return (["x86_64", "aarch64"] as const).find((arch) => PE_MACHINES[arch] === machine);
}

/** The functions that a 64-bit file imports from one library. */
export function peImports(path: string, library: string): string[] {
  return parseBinary(path, (read) => {
    const at = headerAt(read);
    const header = read(at, AT.imports + 4);
    const tableAt = at + AT.optional + header.readUInt16LE(AT.optionalBytes);
    const table = read(tableAt, header.readUInt16LE(AT.sectionCount) * SECTION_BYTES);
    const sections = Array.from({ length: table.length / SECTION_BYTES }, (_, index) => ({
      address: table.readUInt32LE(index * SECTION_BYTES + 12),
      offset: table.readUInt32LE(index * SECTION_BYTES + 20),
    }));
    const mapped: ReadAt = (address, length) => {
      const home = sections.findLast((section) => section.address <= address)!;
      return read(address - home.address + home.offset, length);
    };
    const textAt = (address: number): string => mapped(address, LONGEST_NAME).toString("latin1").split("\0")[0];

    const imports = mapped(header.readUInt32LE(AT.imports), MAX_LIBRARIES * IMPORT_BYTES);
    for (let entry = 0, nameAt; (nameAt = imports.readUInt32LE(entry + 12)); entry += IMPORT_BYTES) {
      if (textAt(nameAt).toLowerCase() !== library) continue;
      const thunks = mapped(imports.readUInt32LE(entry), MAX_FUNCTIONS * THUNK_BYTES);
      const names: string[] = [];
      for (let address; (address = thunks.readUInt32LE(names.length * THUNK_BYTES));) {
        names.push(textAt(address + HINT_BYTES));
      }
      return names.filter((name) => /^\w+$/.test(name));
    }
  }) ?? [];
}
