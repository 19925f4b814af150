import { Buffer } from "node:buffer";
import type { Handover, Service, Splitter } from "./splitter.ts";
import { type ElementaryStream, isCurrent, parsePat, parsePmt, parseSdt, sectionBytes } from "./ts-tables.ts";
import type { TsFraming } from "./sniff.ts";

const SYNC_BYTE = 0x47;
const PACKET_BYTES = 188;
const [PAT_PID, SDT_PID] = [0, 0x11];
const [PAT_TABLE, PMT_TABLE, SDT_TABLE] = [0, 2, 0x42];
/** How far past a link's end the rest of its last frames is looked for. */
const MOST_HANDOVER_BYTES = 2 * 1024 * 1024;
const MOST_PACKETS_IN_A_SECTION = 32;

/** A section being gathered, and the packets that it came in. */
interface Gathering {
  bytes: Uint8Array;
  packets: Uint8Array[];
}

const pidAt = (bytes: Uint8Array, at: number): number => (bytes[at + 1] & 0x1f) << 8 | bytes[at + 2];
const startsUnit = (bytes: Uint8Array, at: number): boolean => (bytes[at + 1] & 0x40) !== 0;
const payloadAt = (bytes: Uint8Array, at: number): number =>
  at + (!(bytes[at + 3] & 0x10) ? PACKET_BYTES : bytes[at + 3] & 0x20 ? 5 + bytes[at + 4] : 4);
const layoutOf = (streams: ElementaryStream[]): string =>
  streams.map(({ pid, coding }) => `${pid}:${coding}`).sort().join(" ");

/**
 * Splits a transport stream where its tables list other programmes, PIDs or codecs. Left alone, FFmpeg holds the last
 * frames of a PID that stops until the file ends, and gives a PID's last frames to the codec that follows them.
 */
export class TsSplitter implements Splitter {
  readonly container = "mpegts";
  readonly foreign = false;
  /** Each section of the PAT, by its number. */
  readonly #pat = new Map<number, Map<number, number>>();
  readonly #tablePids = new Set([PAT_PID, SDT_PID]);
  readonly #programs = new Map<number, ElementaryStream[]>();
  readonly #names = new Map<number, string>();
  readonly #gathering = new Map<number, Gathering>();
  /** Tables repeat, and a repeat needs no second look. */
  readonly #lastSections = new Map<number, Uint8Array>();
  #patPackets: Uint8Array[] = [];
  /** For each PID of picture or sound, how much of its PES packet is still to come; Infinity where that is not told. */
  readonly #leftBytes = new Map<number, number>();
  #prefix: Uint8Array[] = [];
  /** The PIDs that the table which ends the link no longer lists. */
  #droppedPids: number[] = [];

  constructor(private readonly framing: TsFraming) {}

  get services(): Service[] {
    return [...this.#pat.values()].flatMap((section) => [...section.keys()]).map((number) => ({
      number,
      name: this.#names.get(number),
      ids: this.#programs.get(number)?.map(({ pid }) => pid) ?? [],
    }));
  }

  scan(bytes: Uint8Array): { length: number; ends: boolean } {
    const { strideBytes, leadBytes } = this.framing;
    let start = 0;
    while (start + strideBytes <= bytes.length) {
      const at = start + leadBytes;
      // Where bytes are missing, a packet is cut short, and the next one starts inside it.
      if (bytes[at] !== SYNC_BYTE || (bytes[at + strideBytes] ?? SYNC_BYTE) !== SYNC_BYTE) {
        start++;
        continue;
      }
      const pid = pidAt(bytes, at);
      if (!this.#tablePids.has(pid)) followPes(this.#leftBytes, bytes, at);
      else if (this.#gather(pid, Uint8Array.from(bytes.subarray(start, start + strideBytes)))) {
        return { length: start, ends: true };
      }
      start += strideBytes;
    }
    return { length: start, ends: false };
  }

  resync(): void {
    this.#gathering.clear();
    this.#leftBytes.clear();
  }

  handover(after: Uint8Array, last: boolean): Handover | undefined {
    const { strideBytes, leadBytes } = this.framing;
    const open = new Map(this.#leftBytes);
    for (const pid of this.#droppedPids) open.delete(pid);
    const rest: Uint8Array[] = [];
    const end = Math.min(after.length, MOST_HANDOVER_BYTES) - strideBytes;
    for (let start = 0; open.size > 0 && start <= end; start += strideBytes) {
      const at = start + leadBytes;
      if (after[at] !== SYNC_BYTE) open.clear();
      else if (startsUnit(after, at)) open.delete(pidAt(after, at));
      else if (open.has(pidAt(after, at))) {
        rest.push(after.subarray(start, start + strideBytes));
        followPes(open, after, at);
      }
    }
    if (open.size > 0 && !last && after.length < MOST_HANDOVER_BYTES) return undefined;
    return { suffix: Buffer.concat(rest), prefix: Buffer.concat(this.#prefix) };
  }

  /** Adds a packet to its table, and tells whether that is then whole and starts a new link. */
  #gather(pid: number, packet: Uint8Array): boolean {
    const at = this.framing.leadBytes;
    let payload = packet.subarray(payloadAt(packet, at), at + PACKET_BYTES);
    if (startsUnit(packet, at)) {
      // The pointer field counts the bytes that finish the section before.
      if (payload[0] > 0 && this.#add(pid, packet, payload.subarray(1, 1 + payload[0]))) return true;
      payload = payload.subarray(1 + payload[0]);
      this.#gathering.set(pid, { bytes: new Uint8Array(), packets: [] });
    }
    return this.#add(pid, packet, payload);
  }

  #add(pid: number, packet: Uint8Array, payload: Uint8Array): boolean {
    const gathering = this.#gathering.get(pid);
    if (!gathering) return false;
    gathering.packets.push(packet);
    gathering.bytes = Buffer.concat([gathering.bytes, payload]);
    for (let length; (length = sectionBytes(gathering.bytes)) <= gathering.bytes.length;) {
      if (this.#changes(pid, gathering.bytes.subarray(0, length), gathering.packets)) {
        this.#prefix = [...pid === PAT_PID ? [] : this.#patPackets, ...gathering.packets.slice(0, -1)];
        return true;
      }
      gathering.bytes = gathering.bytes.subarray(length);
    }
    const done = (gathering.bytes[0] ?? 0xff) === 0xff;
    if (done || gathering.packets.length >= MOST_PACKETS_IN_A_SECTION) this.#gathering.delete(pid);
    return false;
  }

  #changes(pid: number, section: Uint8Array, packets: Uint8Array[]): boolean {
    const last = this.#lastSections.get(pid);
    if ((last && Buffer.compare(last, section) === 0) || !isCurrent(section)) return false;
    if (pid === PAT_PID && section[0] === PAT_TABLE) {
      const [maps, known] = [parsePat(section), this.#pat.get(section[6])];
      if (known && [...known].sort().join() !== [...maps].sort().join()) return true;
      this.#pat.set(section[6], maps);
      this.#patPackets = packets;
      for (const mapPid of maps.values()) this.#tablePids.add(mapPid);
    } else if (section[0] === PMT_TABLE) {
      const { number, streams } = parsePmt(section);
      const known = this.#programs.get(number);
      if (known && layoutOf(known) !== layoutOf(streams)) {
        this.#droppedPids = known.map(({ pid }) => pid).filter((old) => !streams.some(({ pid }) => pid === old));
        return true;
      }
      this.#programs.set(number, streams);
    } else if (pid === SDT_PID && section[0] === SDT_TABLE) {
      for (const [number, name] of parseSdt(section)) if (name) this.#names.set(number, name);
    }
    this.#lastSections.set(pid, section);
    return false;
  }
}

/** Counts a packet towards its PID's PES packet. A PID is in the map only while one is unfinished. */
function followPes(leftBytes: Map<number, number>, bytes: Uint8Array, at: number): void {
  const [pid, payload] = [pidAt(bytes, at), payloadAt(bytes, at)];
  let left = leftBytes.get(pid);
  if (startsUnit(bytes, at)) {
    const pes = bytes[payload] === 0 && bytes[payload + 1] === 0 && bytes[payload + 2] === 1;
    left = pes ? 6 + ((bytes[payload + 4] << 8 | bytes[payload + 5]) || Infinity) : 0;
  } else if (left === undefined || left === Infinity) return;
  left -= at + PACKET_BYTES - payload;
  if (left > 0) leftBytes.set(pid, left);
  else leftBytes.delete(pid);
}
