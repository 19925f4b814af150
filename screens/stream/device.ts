import { ScreenError } from "../errors.ts";
import type { ScreenSize } from "../record/attributes.ts";
import { DeviceBuffer, LOOK_TYPES } from "./buffer.ts";
import type { CodePage } from "./code-page.ts";
import { AID, FIELD, hex, malformed, WCC } from "./codes.ts";
import { DEFAULT_SIZE, type Model } from "./model.ts";
import { queryReply } from "./query.ts";
import { FIELD_MODE, readBuffer, readLine, readModified, type ReplyMode } from "./read.ts";
import { eraseUnprotected, writeLines, writeOrders } from "./write.ts";

/** Each command has two codes: that of SNA, and that of a terminal on a channel. */
const COMMANDS = {
  write: [0xf1, 0x01],
  eraseWrite: [0xf5, 0x05],
  eraseWriteAlternate: [0x7e, 0x0d],
  eraseUnprotected: [0x6f, 0x0f],
  readBuffer: [0xf2, 0x02],
  readModified: [0xf6, 0x06],
  readModifiedAll: [0x6e, 0x0e],
  structured: [0xf3, 0x11],
  nothing: [0x03],
};
type Command = keyof typeof COMMANDS;
const STRUCTURED = { readPartition: 0x01, eraseReset: 0x03, setReplyMode: 0x09, outbound: 0x40 } as const;
const QUERY = { all: 0x02, list: 0x03, listsAll: 0x80 } as const;
const ALTERNATE_FLAG = 0x80;
/** Where a BIND gives the screen's sizes, and what its size code means. */
const BIND = { sizes: 20, sizeCode: 24, model2: [0x00, 0x02], oneSize: 0x7e, twoSizes: 0x7f };

function commandOf(code: number): Command {
  for (const command in COMMANDS) if (COMMANDS[command as Command].includes(code)) return command as Command;
  throw malformed(`${hex(code)} is not a 3270 command`);
}

/** Turns the refusal of a malformed record into its outcome. */
function abandoning(part: "order" | "command", run: () => Outcome | void): Outcome {
  try {
    return run() ?? {};
  } catch (error) {
    if (!(error instanceof ScreenError)) throw error;
    return { fault: { in: part, message: error.message } };
  }
}

/** What came of a record from the host. */
export interface Outcome {
  reply?: number[];
  alarm?: boolean;
  /** It held a structured field that this terminal does not have. */
  unsupported?: boolean;
  /** Why some of it was abandoned: a write at a bad order, or a command that cannot be made out. */
  fault?: { in: "order" | "command"; message: string };
}

/** A 3270 terminal without its wire: records go in, and replies come out. */
export class Device {
  readonly page: CodePage;
  readonly #model: Model;
  /** Replaced by each write, never changed by one. */
  buffer: DeviceBuffer;
  locked = true;
  /** Whether the application that the terminal is now bound to has written to it. */
  written = false;
  /** Where input begins, while the terminal talks to the network (SSCP-LU) and not to an application. */
  lineStart: number | undefined;
  #sizes: [standard: ScreenSize, alternate: ScreenSize];
  #aid: number = AID.none;
  #mode: ReplyMode = FIELD_MODE;
  /** The buffer before the last write, for the next erasure to use. */
  #spare: DeviceBuffer | undefined;

  constructor(model: Model, page: CodePage) {
    this.page = page;
    this.#model = model;
    this.#sizes = [DEFAULT_SIZE, model.size];
    this.buffer = new DeviceBuffer(model.size);
  }

  /** Carries out a record of the 3270 data stream. As in x3270, what comes before a fault in it takes effect. */
  receive(record: Uint8Array): Outcome {
    if (record.length === 0) return {};
    const { buffer } = this;
    const outcome = abandoning("command", () => {
      const command = commandOf(record[0]);
      const data = record.subarray(1);
      return command === "structured" ? this.#structured(data) : this.#run(command, data);
    });
    if (this.buffer !== buffer) this.#spare = buffer;
    return outcome;
  }

  /** Shows text from the network. */
  receiveLines(text: Uint8Array): void {
    this.buffer = this.lineStart === undefined ? new DeviceBuffer(DEFAULT_SIZE) : this.buffer.clone();
    writeLines(this.buffer, text);
    this.lineStart = this.buffer.cursor;
    this.written = true;
    this.unlock();
  }

  /** Starts afresh for an application, with the sizes that its BIND gives, or after one (with no image). */
  bind(image: Uint8Array = new Uint8Array()): void {
    const most = this.#model.size;
    const sizeAt = (offset: number, otherwise: ScreenSize): ScreenSize => {
      const [rows, columns] = image.subarray(BIND.sizes + offset);
      return rows > 0 && rows <= most.rows && columns > 0 && columns <= most.columns ? { rows, columns } : otherwise;
    };
    const code = image[BIND.sizeCode];
    if (code === BIND.twoSizes) this.#sizes = [sizeAt(0, DEFAULT_SIZE), sizeAt(2, most)];
    else if (code === BIND.oneSize) this.#sizes = [sizeAt(0, DEFAULT_SIZE), sizeAt(0, most)];
    else this.#sizes = [DEFAULT_SIZE, BIND.model2.includes(code) ? DEFAULT_SIZE : most];
    this.buffer = new DeviceBuffer(this.#sizes[0]);
    this.#mode = FIELD_MODE;
    this.lineStart = undefined;
    this.locked = true;
    this.written = false;
  }

  /** Presses a key, which locks the keyboard. Gives what to send, if anything. */
  press(aid: number): number[] | undefined {
    if (aid === AID.clear) this.buffer = new DeviceBuffer(this.buffer.size);
    if (this.lineStart !== undefined && aid !== AID.enter) {
      if (aid !== AID.clear) throw new ScreenError("invalid-option", "This screen takes only Enter and Clear.");
      this.lineStart = 0;
      return;
    }
    this.locked = true;
    this.#aid = aid;
    if (this.lineStart !== undefined) return readLine(this.buffer, this.lineStart);
    return readModified(this.buffer, aid, this.#mode);
  }

  unlock(): void {
    this.locked = false;
    this.#aid = AID.none;
  }

  #run(command: Command, data: Uint8Array, aid: number = this.#aid): Outcome {
    switch (command) {
      case "write": {
        const buffer = this.lineStart === undefined ? this.buffer.clone() : this.#blank(this.#sizes[0]);
        if (data[0] & WCC.resetModified) buffer.spans().forEach((span) => buffer.setModified(span, false));
        return this.#write(buffer, data);
      }
      case "eraseWrite":
      case "eraseWriteAlternate":
        if (data[0] & WCC.reset) this.#mode = FIELD_MODE;
        return this.#write(this.#blank(this.#sizes[command === "eraseWrite" ? 0 : 1]), data);
      case "eraseUnprotected":
        this.#eraseInput();
        return {};
      case "readBuffer":
        return { reply: readBuffer(this.buffer, aid, this.#mode) };
      case "readModified":
      case "readModifiedAll":
        return { reply: readModified(this.buffer, aid, this.#mode, command === "readModifiedAll") };
      case "structured":
        throw malformed("a structured field holds another");
      case "nothing":
        return {};
    }
  }

  #blank(size: ScreenSize): DeviceBuffer {
    const spare = this.#spare;
    this.#spare = undefined;
    return spare?.size === size ? spare.erase() : new DeviceBuffer(size);
  }

  #write(buffer: DeviceBuffer, data: Uint8Array): Outcome {
    const control = data[0] ?? 0;
    const { fault } = abandoning("order", () => writeOrders(buffer, data.subarray(1)));
    this.buffer = buffer;
    this.lineStart = undefined;
    // No key has locked the keyboard before the first screen, so hosts such as VM do not unlock it there.
    if (control & WCC.unlock || !this.written) this.unlock();
    this.written = true;
    return { alarm: (control & WCC.alarm) !== 0, fault };
  }

  #eraseInput(): void {
    const buffer = this.buffer = this.buffer.clone();
    const inputs = buffer.spans().filter((span) => !buffer.has(span, FIELD.protected));
    eraseUnprotected(buffer, 0, 0);
    inputs.forEach((span) => buffer.setModified(span, false));
    buffer.cursor = inputs[0]?.position ?? 0;
    this.unlock();
  }

  #structured(data: Uint8Array): Outcome {
    const outcome: Outcome = {};
    while (data.length > 0) {
      // A length of 0 means the rest of the record.
      const length = (data[0] << 8 | data[1]) || data.length;
      const fits = length >= 3 && length <= data.length;
      const { reply, alarm, unsupported, fault } = abandoning("command", () => {
        if (!fits) throw malformed("a structured field does not fit its record");
        return this.#structuredField(data[2], data.subarray(3, length));
      });
      outcome.fault ??= fault && { ...fault, in: "command" };
      if (!fits) break;
      outcome.reply = reply ?? outcome.reply;
      outcome.alarm ||= alarm;
      outcome.unsupported ||= unsupported;
      data = data.subarray(length);
    }
    return outcome;
  }

  #structuredField(id: number, body: Uint8Array): Outcome {
    if (!Object.values<number>(STRUCTURED).includes(id)) return { unsupported: true };
    if (body.length < (id === STRUCTURED.eraseReset ? 1 : 2)) {
      throw malformed(`structured field ${hex(id)} is too short`);
    }
    // The others begin with a partition's id, and this terminal has only one.
    const [flags, operation] = body;
    if (id === STRUCTURED.eraseReset) {
      this.buffer = new DeviceBuffer(this.#sizes[flags & ALTERNATE_FLAG ? 1 : 0]);
      this.#mode = FIELD_MODE;
      return {};
    }
    if (id === STRUCTURED.setReplyMode) {
      const characterTypes = operation === 2 ? LOOK_TYPES.filter((type) => body.includes(type, 2)) : [];
      this.#mode = { extendedFields: operation > 0, characterTypes };
      return {};
    }
    if (id === STRUCTURED.readPartition && (operation === QUERY.all || operation === QUERY.list)) {
      const all = operation === QUERY.all || body[2] & QUERY.listsAll;
      return { reply: queryReply(this.#model, this.page, all ? undefined : body.subarray(3)) };
    }
    return this.#run(commandOf(operation), body.subarray(2), AID.readPartition);
  }
}
