import { ScreenError } from "../errors.ts";
import type { CodePage } from "../stream/code-page.ts";
import { hex, malformed } from "../stream/codes.ts";
import { Device, type Outcome } from "../stream/device.ts";
import { FUNCTION, type Identity, Negotiation, plainText } from "./negotiation.ts";
import { frameCommand, frameRecord, TELNET, TelnetReader } from "./telnet.ts";

/** The TN3270E header: a data type, a request flag, a response flag and a sequence number of two bytes. */
const HEADER_BYTES = 5;
const DATA_TYPE = { stream: 0, response: 2, bind: 3, unbind: 4, lines: 7, last: 8 } as const;
const RESPOND = { onError: 1, always: 2 } as const;
/** A response's flag and its one byte of data. */
const RESPONSE = { success: [0, 0], commandReject: [1, 0], operationCheck: [1, 2] } as const;
const SEQUENCE_NUMBERS = 0x8000;
/** What SysReq sends without TN3270E: SOH % / STX. */
const TEST_REQUEST = [0x01, 0x6c, 0x61, 0x02];
const QUOTED_BYTES = 200;

/** Where a `Protocol` acts. */
export interface ProtocolEffects {
  send(bytes: Uint8Array): void;
  /** Called before the device takes a record. */
  beforeRecord(): void;
  alarm(): void;
}

/** TN3270 and TN3270E around a device. It has no socket and no timer. */
export class Protocol {
  readonly device: Device;
  readonly negotiation: Negotiation;
  readonly #effects: ProtocolEffects;
  readonly #reader: TelnetReader;
  #sequence = 0;
  /** What was wrong with the last record, if anything. */
  #fault: string | undefined;

  constructor(identity: Identity, page: CodePage, effects: ProtocolEffects) {
    this.device = new Device(identity.model, page);
    this.negotiation = new Negotiation(identity, effects.send);
    this.#effects = effects;
    this.#reader = new TelnetReader({
      record: (bytes) => this.#record(bytes),
      option: (verb, option) => this.#negotiate(() => this.negotiation.option(verb, option)),
      subnegotiation: (bytes) => this.#negotiate(() => this.negotiation.subnegotiation(bytes)),
    });
  }

  /** A record has begun and not ended. */
  get midRecord(): boolean {
    return this.#reader.unfinished.length > 0;
  }

  /** A sentence on what the host has done in place of sending a screen, or nothing. */
  get diagnosis(): string {
    const { in3270, refusal } = this.negotiation;
    if (this.#fault && !this.midRecord) return ` ${this.#fault}`;
    if (in3270 || this.device.written) return this.midRecord ? " It stopped in the middle of a record." : "";
    if (refusal) return ` It refused the terminal: ${refusal}.`;
    const text = plainText(this.#reader.unfinished.subarray(0, QUOTED_BYTES));
    return ` It did not start a 3270 session${
      text && `, and said "${text}"`
    }. Check the port, and whether it needs TLS.`;
  }

  /** Takes bytes from the host. After it has thrown, the stream cannot go on. */
  receive(bytes: Uint8Array): void {
    this.#reader.read(bytes);
  }

  /** Presses the key of an attention identifier. */
  press(aid: number): void {
    const data = this.device.press(aid);
    if (data) this.#sendData(data);
  }

  /** Presses a key that works even while the keyboard is locked. */
  interrupt(key: "attention" | "sysreq"): void {
    const { extended, functions } = this.negotiation;
    if (key === "attention") this.#effects.send(frameCommand(extended ? TELNET.interrupt : TELNET.break));
    else if (!extended) this.#sendData(TEST_REQUEST);
    else if (functions.includes(FUNCTION.sysreq)) this.#effects.send(frameCommand(TELNET.abortOutput));
    else throw new ScreenError("invalid-option", "This host has no SysReq key.");
  }

  #negotiate(step: () => void): void {
    const before = this.negotiation.in3270;
    step();
    // Text before the 3270 session, such as a gateway's greeting, is no part of the first record.
    if (this.negotiation.in3270 !== before) this.#reader.discard();
  }

  #sendData(data: number[]): void {
    const { extended, functions } = this.negotiation;
    if (!extended) return this.#effects.send(frameRecord(data));
    const type = this.device.lineStart === undefined ? DATA_TYPE.stream : DATA_TYPE.lines;
    this.#effects.send(frameRecord([type, 0, 0, this.#sequence >> 8, this.#sequence & 0xff, ...data]));
    if (functions.includes(FUNCTION.responses)) this.#sequence = (this.#sequence + 1) % SEQUENCE_NUMBERS;
  }

  #act({ reply, alarm, fault }: Outcome): void {
    this.#fault = fault?.message;
    if (reply) this.#sendData(reply);
    if (alarm) this.#effects.alarm();
  }

  #record(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#effects.beforeRecord();
    if (!this.negotiation.extended) return this.#act(this.device.receive(bytes));
    if (bytes.length < HEADER_BYTES) {
      return void (this.#fault = malformed("a record is shorter than its TN3270E header").message);
    }
    const [type, data] = [bytes[0], bytes.subarray(HEADER_BYTES)];
    this.#fault = type > DATA_TYPE.last ? malformed(`${hex(type)} is not a TN3270E data type`).message : undefined;
    if (type === DATA_TYPE.bind) this.device.bind(data);
    else if (type === DATA_TYPE.unbind) this.device.bind();
    else if (type === DATA_TYPE.lines) this.device.receiveLines(data);
    else if (type === DATA_TYPE.stream) this.#act(this.#runAndRespond(bytes, data));
  }

  #runAndRespond(header: Uint8Array, data: Uint8Array): Outcome {
    const [, , wish, high, low] = header;
    const outcome = this.device.receive(data);
    const rejected = outcome.unsupported || outcome.fault?.in === "command";
    const response = rejected ? RESPONSE.commandReject : outcome.fault ? RESPONSE.operationCheck : RESPONSE.success;
    const wanted = wish === RESPOND.always || (wish === RESPOND.onError && response !== RESPONSE.success);
    if (wanted && this.negotiation.functions.includes(FUNCTION.responses)) {
      this.#effects.send(frameRecord([DATA_TYPE.response, 0, response[0], high, low, response[1]]));
    }
    return outcome;
  }
}
