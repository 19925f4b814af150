// The tables of a transport stream: ISO/IEC 13818-1 section 2.4.4, and ETSI EN 300 468 for the names of services.

const CRC_BYTES = 4;
/** Descriptors that tell which codec a private stream has: registration, and DVB's AC-3, E-AC-3, DTS and AAC. */
const CODEC_DESCRIPTORS = new Set([0x05, 0x6a, 0x7a, 0x7b, 0x7c]);
const SERVICE_DESCRIPTOR = 0x48;

/** A stream of a programme. `coding` differs where the codec does. */
export interface ElementaryStream {
  pid: number;
  coding: string;
}

const u16 = (bytes: Uint8Array, at: number): number => bytes[at] << 8 | bytes[at + 1];

/** The length of the section that starts with these bytes. */
export function sectionBytes(start: Uint8Array): number {
  return start.length < 3 ? Infinity : 3 + (u16(start, 1) & 0xfff);
}

/** Whether a section is undamaged, and in force now. */
export function isCurrent(section: Uint8Array): boolean {
  let crc = -1;
  for (const byte of section) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc === 0 && (section[5] & 1) === 1;
}

function* descriptorsIn(bytes: Uint8Array): Generator<{ tag: number; body: Uint8Array }> {
  for (let at = 0; at + 2 <= bytes.length; at += 2 + bytes[at + 1]) {
    yield { tag: bytes[at], body: bytes.subarray(at + 2, at + 2 + bytes[at + 1]) };
  }
}

/** The entries of a PMT or an SDT: five bytes, which end with the length of the descriptors that follow. */
function* entriesIn(section: Uint8Array, start: number): Generator<{ at: number; descriptors: Uint8Array }> {
  for (let at = start; at + 5 <= section.length - CRC_BYTES;) {
    const end = at + 5 + (u16(section, at + 3) & 0xfff);
    yield { at, descriptors: section.subarray(at + 5, end) };
    at = end;
  }
}

/** The PID of each programme's map, by the programme's number. */
export function parsePat(section: Uint8Array): Map<number, number> {
  const pids = new Map<number, number>();
  for (let at = 8; at + 4 <= section.length - CRC_BYTES; at += 4) {
    if (u16(section, at) !== 0) pids.set(u16(section, at), u16(section, at + 2) & 0x1fff);
  }
  return pids;
}

/** A programme's number and streams. */
export function parsePmt(section: Uint8Array): { number: number; streams: ElementaryStream[] } {
  const streams = [...entriesIn(section, 12 + (u16(section, 10) & 0xfff))].map(({ at, descriptors }) => {
    const tags = [...descriptorsIn(descriptors)].filter(({ tag }) => CODEC_DESCRIPTORS.has(tag))
      .map(({ tag, body }) => tag === 0x05 ? body.subarray(0, 4).join(".") : tag);
    return { pid: u16(section, at + 1) & 0x1fff, coding: [section[at], ...tags].join() };
  });
  return { number: u16(section, 3), streams };
}

/** The first byte of a DVB text may choose its character set. */
function dvbText(bytes: Uint8Array): string {
  const [first] = bytes;
  const part = first === 0x10 ? bytes[2] : first < 0x0c ? first + 4 : 0;
  const latin = part > 0 && part < 17 && part !== 12 ? `iso-8859-${part}` : "latin1";
  const encoding = first === 0x15 ? "utf-8" : first === 0x11 ? "utf-16be" : latin;
  const text = bytes.subarray(first === 0x10 ? 3 : first < 0x20 ? 1 : 0);
  // In the one-byte sets, 0x80 to 0x9f switch emphasis and break lines.
  const printed = encoding === latin ? text.filter((byte) => byte < 0x80 || byte > 0x9f) : text;
  return new TextDecoder(encoding).decode(printed).trim();
}

/** The name of each service, by its programme's number. */
export function parseSdt(section: Uint8Array): Map<number, string> {
  const names = new Map<number, string>();
  for (const { at, descriptors } of entriesIn(section, 11)) {
    for (const { tag, body } of descriptorsIn(descriptors)) {
      const name = 3 + body[1];
      if (tag === SERVICE_DESCRIPTOR) names.set(u16(section, at), dvbText(body.subarray(name, name + body[name - 1])));
    }
  }
  return names;
}
