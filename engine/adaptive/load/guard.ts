import { BioscopeError } from "../../errors.ts";
import { nameOf } from "./loader.ts";

/** Gives the IP addresses of a host name. */
export type Resolver = (hostname: string) => Promise<readonly string[]>;

/** Unspecified, private, shared, loopback, link-local, reserved and multicast networks. */
const PRIVATE_V4: readonly (readonly [string, number])[] = [
  ["0.0.0.0", 8],
  ["10.0.0.0", 8],
  ["100.64.0.0", 10],
  ["127.0.0.0", 8],
  ["169.254.0.0", 16],
  ["172.16.0.0", 12],
  ["192.0.0.0", 24],
  ["192.168.0.0", 16],
  ["198.18.0.0", 15],
  ["224.0.0.0", 3],
];
const V4 = /^\d+\.\d+\.\d+\.\d+$/;
const MOST_KNOWN_HOSTS = 256;

function numberOf(address: string): number {
  return address.split(".").reduce((value, part) => value * 256 + Number(part), 0);
}

function isPrivateV4(address: number): boolean {
  return PRIVATE_V4.some(([network, bits]) => (address ^ numberOf(network)) >>> (32 - bits) === 0);
}

/** Whether an IP address is not one of the public internet's. One that cannot be read is not. */
export function isPrivateAddress(address: string): boolean {
  if (V4.test(address)) return isPrivateV4(numberOf(address));
  const canonical = URL.parse(`http://[${address.replace(/^\[|\]$/g, "")}]`)?.hostname.slice(1, -1);
  if (!canonical) return true;
  const [head, tail = []] = canonical.split("::").map((half) => half.split(":").filter(Boolean));
  const words = [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail].map((word) => parseInt(word, 16));
  const v4At = (index: number): boolean => isPrivateV4(words[index] * 0x10000 + words[index + 1]);
  // IPv4 inside IPv6: mapped or compatible, NAT64, and 6to4.
  if (words.slice(0, 4).every((word) => word === 0) || (words[0] === 0x64 && words[2] === 0)) return v4At(6);
  return words[0] === 0x2002 ? v4At(1) : words[0] >> 13 !== 1;
}

async function systemResolver(hostname: string): Promise<string[]> {
  const { lookup } = await import("node:dns/promises");
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

function isRemote({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/** Says that a manifest may not name something. */
export function refusal(from: URL, url: URL, why: string): BioscopeError {
  return new BioscopeError("input", "forbidden-address", `${nameOf(from)} names ${nameOf(url)}, ${why}.`);
}

/** Decides which addresses a manifest may name. */
export class AddressGuard {
  /** A manifest's host is judged once, so that it cannot become a private one later. */
  readonly #senders = new Map<string, Promise<boolean>>();

  constructor(private readonly allowNetwork: boolean, private readonly resolve: Resolver = systemResolver) {}

  /** Throws unless the manifest at `from` may name `url`. Where a file lies is checked when it is read. */
  async check(from: URL, url: URL): Promise<void> {
    if (!isRemote(url)) {
      if (url.protocol === "input:") {
        throw refusal(from, url, "but has no folder or URL to find it by: give its path or URL");
      }
      if (url.protocol !== "file:") throw refusal(from, url, "which is neither a file nor an http(s) URL");
      if (from.protocol !== "file:") throw refusal(from, url, "but only a manifest on the disc may read a file");
    } else if (!isRemote(from)) {
      if (!this.allowNetwork) {
        throw refusal(from, url, "but a manifest on the disc uses the network only with --allow-network");
      }
    } else if (url.hostname !== from.hostname || url.port !== from.port) {
      if (
        await this.#cameFromPrivate(from.hostname) || !(await this.#addressesOf(url.hostname)).some(isPrivateAddress)
      ) return;
      throw refusal(from, url, "but a manifest from the internet may not reach a loopback or private address");
    }
  }

  #cameFromPrivate(hostname: string): Promise<boolean> {
    if (this.#senders.size >= MOST_KNOWN_HOSTS) this.#senders.clear();
    const known = this.#senders.get(hostname) ??
      this.#addressesOf(hostname).then((addresses) => addresses.length > 0 && addresses.every(isPrivateAddress));
    this.#senders.set(hostname, known);
    return known;
  }

  /** None for a name that is not known: the request then fails by itself, unless a proxy knows it. */
  async #addressesOf(hostname: string): Promise<readonly string[]> {
    if (V4.test(hostname) || hostname.startsWith("[")) return [hostname];
    if (/(^|\.)localhost\.?$/.test(hostname)) return ["127.0.0.1"];
    try {
      return await this.resolve(hostname);
    } catch {
      return [];
    }
  }
}
