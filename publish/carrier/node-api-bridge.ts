// Writes the `libnode.dll` that node-av's MinGW build imports from. Each function in it is one jump through a slot, which
// `loadNodeApiBridge` fills. A library that forwarded its exports would have to know the executable's name.
import { Buffer } from "node:buffer";
import { NODE_API_BRIDGE } from "../../platform/windows/node-api.ts";
import { PE_MACHINES } from "./pe.ts";
import type { Target } from "./targets.ts";

/** The alignment both in the file and in memory, so that an offset is an address too. */
const PAGE_BYTES = 0x1000;
/** Of a jump, and of a slot. */
const ENTRY_BYTES = 8;
const [PE_AT, OPTIONAL_AT, OPTIONAL_BYTES, SECTION_BYTES, EXPORT_DIRECTORY_BYTES] = [0x40, 0x58, 240, 40, 40];
const SECTION_FLAGS = { ".text": 0x60000020, ".data": 0xc0000040, ".edata": 0x40000040 };
const IS_64_BIT_LIBRARY = 0x2022;
const HIGH_ENTROPY_DYNAMIC_BASE_NX = 0x160;

/** The code that jumps to the address which is stored so many bytes after its start. */
const JUMPS: Record<Target["arch"], (distance: number) => Buffer> = {
  // jmp [rip + distance - 6]; int3; int3
  x86_64: (distance) => Buffer.concat([Buffer.of(0xff, 0x25), words(distance - 6), Buffer.of(0xcc, 0xcc)]),
  // ldr x16, [pc + distance]; br x16
  aarch64: (distance) => words(0x58000010 | distance / 4 << 5, 0xd61f0200),
};

const wholePages = (bytes: number): number => Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

/** The export directory with its tables and names, to stand at `at`. The loader needs the names sorted. */
function exportTable(addresses: ReadonlyMap<string, number>, at: number): Buffer {
  const names = [...addresses.keys()].sort();
  const [functionsAt, namesAt, ordinalsAt, textAt] = [0, 4, 8, 10].map((bytes) =>
    at + EXPORT_DIRECTORY_BYTES + bytes * names.length
  );
  let text = `${NODE_API_BRIDGE.name}\0`;
  const places = names.map((name) => textAt + (text += `${name}\0`).length - name.length - 1);
  return Buffer.concat([
    words(0, 0, 0, textAt, 1, names.length, names.length, functionsAt, namesAt, ordinalsAt),
    words(...names.map((name) => addresses.get(name)!), ...places),
    Buffer.from(Uint16Array.from(names.keys()).buffer),
    Buffer.from(text, "latin1"),
  ]);
}

/** A library that exports these functions. Its code holds no address, so it needs no relocations. */
export function nodeApiBridge(arch: Target["arch"], functions: readonly string[]): Uint8Array {
  const tableBytes = functions.length * ENTRY_BYTES;
  const [codeAt, dataAt] = [PAGE_BYTES, PAGE_BYTES + wholePages(tableBytes)];
  const code = Buffer.concat(functions.map(() => JUMPS[arch](dataAt - codeAt)));
  const data = Buffer.concat([Buffer.alloc(tableBytes), Buffer.from(`${functions.join(" ")}\0`, "latin1")]);
  const exportsAt = dataAt + wholePages(data.length);
  const addresses = new Map(functions.map((name, index) => [name, codeAt + index * ENTRY_BYTES]))
    .set(NODE_API_BRIDGE.slots, dataAt).set(NODE_API_BRIDGE.names, dataAt + tableBytes);
  const exports = exportTable(addresses, exportsAt);
  const sections = [[".text", codeAt, code], [".data", dataAt, data], [".edata", exportsAt, exports]] as const;

  const file = Buffer.alloc(exportsAt + wholePages(exports.length));
  file.write("MZ");
  file.writeUInt32LE(PE_AT, 0x3c);
  file.write("PE", PE_AT);
  file.writeUInt16LE(PE_MACHINES[arch], PE_AT + 4);
  file.writeUInt16LE(sections.length, PE_AT + 6);
  file.writeUInt16LE(OPTIONAL_BYTES, PE_AT + 20);
  file.writeUInt16LE(IS_64_BIT_LIBRARY, PE_AT + 22);
  const optional = file.subarray(OPTIONAL_AT);
  optional.writeUInt16LE(0x20b, 0); // PE32+
  optional.writeUInt32LE(dataAt - codeAt, 4); // SizeOfCode
  optional.writeUInt32LE(codeAt, 20); // BaseOfCode
  optional.writeBigUInt64LE(0x1_9000_0000n, 24); // ImageBase
  optional.set(words(PAGE_BYTES, PAGE_BYTES), 32); // SectionAlignment, FileAlignment
  for (const at of [40, 48]) optional.set([6, 0, 2, 0], at); // Windows 8 or later, as Arm demands
  optional.set(words(file.length, PAGE_BYTES), 56); // SizeOfImage, SizeOfHeaders
  optional.writeUInt16LE(2, 68); // Subsystem
  optional.writeUInt16LE(HIGH_ENTROPY_DYNAMIC_BASE_NX, 70);
  optional.set(words(16, exportsAt, exports.length), 108); // NumberOfRvaAndSizes, and the first of them
  sections.forEach(([name, at, content], index) => {
    const header = optional.subarray(OPTIONAL_BYTES + index * SECTION_BYTES);
    header.write(name);
    header.set(words(content.length, at, wholePages(content.length), at, 0, 0, 0, SECTION_FLAGS[name]), 8);
    file.set(content, at);
  });
  return file;
}
