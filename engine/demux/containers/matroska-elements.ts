/** The IDs of the Matroska elements that are looked at. */
export const MATROSKA_ID = {
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  info: 0x1549a966,
  tracks: 0x1654ae6b,
  cluster: 0x1f43b675,
  cues: 0x1c53bb6b,
  attachments: 0x1941a469,
  tags: 0x1254c367,
  chapters: 0x1043a770,
  edition: 0x45b9,
  editionIsDefault: 0x45db,
  editionIsOrdered: 0x45dd,
  atom: 0xb6,
  start: 0x91,
  end: 0x92,
  hidden: 0x98,
  enabled: 0x4598,
  linkedSegment: 0x6e67,
  segmentUuid: 0x73a4,
  display: 0x80,
  text: 0x85,
} as const;

/** An unsigned number of any length. */
export function bigEndian(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

/** Reads the start of an element from its first 12 bytes. A live recording leaves some sizes unknown. */
export function elementHeader(
  header: Uint8Array,
): { id: number; headerBytes: number; contentBytes: number | undefined } | undefined {
  // A number's leading zeros tell how many more bytes it has.
  const idBytes = Math.clz32(header[0]) - 23;
  const sizeBytes = Math.clz32(header[idBytes]) - 23;
  if (idBytes > 4 || sizeBytes > 8) return undefined;
  const digits = Uint8Array.from(header.subarray(idBytes, idBytes + sizeBytes));
  digits[0] &= 0xff >> sizeBytes;
  const unknown = digits.every((byte, index) => byte === (index === 0 ? 0xff >> sizeBytes : 0xff));
  const id = bigEndian(header.subarray(0, idBytes));
  return { id, headerBytes: idBytes + sizeBytes, contentBytes: unknown ? undefined : bigEndian(digits) };
}

/** Where the first segment of a file ends, if the file's first bytes tell. */
export function segmentEnd(head: Uint8Array): number | undefined {
  let offset = 0;
  for (let count = 0; count < 2; count++) {
    const element = elementHeader(head.subarray(offset));
    if (element?.contentBytes === undefined) return undefined;
    offset += element.headerBytes + element.contentBytes;
    if (element.id === MATROSKA_ID.segment) return offset;
  }
}
