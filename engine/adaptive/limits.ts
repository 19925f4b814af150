/** The most bytes of a manifest, a playlist or a segment index. */
export const MAX_MANIFEST_BYTES: number = 16 * 1024 * 1024;
/** How deep an MPD's elements may nest. */
export const MAX_XML_DEPTH = 64;
/** The most segments of one rendition in one period. */
export const MAX_SEGMENTS = 200_000;
/** The most `sidx` boxes that index one file. Each costs a request. */
export const MAX_INDEX_BOXES = 5000;
/** The most renditions of one presentation, over all periods. */
export const MAX_RENDITIONS = 20_000;
/** The most bytes of a segment. */
export const MAX_SEGMENT_BYTES: number = 256 * 1024 * 1024;
/** The most bytes of a key, or of a licence server's answer. */
export const MAX_KEY_BYTES: number = 64 * 1024;
/** The most characters of an address, after its variables have been filled in. */
export const MAX_ADDRESS_CHARACTERS: number = 64 * 1024;
/** The most addresses that are kept for one segment. */
export const MAX_BASE_URLS = 16;
