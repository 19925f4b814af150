// Takes the place of iconv-lite in the bundle: a browser has the tables of every legacy code page.

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const point = view.getUint32(4 * index, littleEndian);
    return String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }).join("");
}

export default {
  decode(bytes: Uint8Array, encoding: string): string {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding.endsWith("le"));
    return new TextDecoder(encoding).decode(bytes);
  },
  encodingExists(encoding: string): boolean {
    try {
      return new TextDecoder(encoding).encoding !== "";
    } catch {
      return false;
    }
  },
};
