const SYSTEMS: readonly (readonly [RegExp, string])[] = [
  [/edef8ba9-79d6-4ace-a3c8-27dcd51d21ed|widevine/i, "Widevine"],
  [/9a04f079-9840-4286-ab92-e65be0885f95|79f0049a-4098-8642-ab92-e65be0885f95|playready/i, "PlayReady"],
  [/94ce86fb-07ff-4f43-adb8-93d2fa968ca2|29701fe4-3cc7-4a34-8c5b-ae90c7439a47|streamingkeydelivery|^skd:/i, "FairPlay"],
];

/** The name of the DRM system that a scheme, a key format or a key's address belongs to. */
export function drmSystemOf(identifier: string): string | undefined {
  return SYSTEMS.find(([pattern]) => pattern.test(identifier))?.[1];
}

/** Says that some DRM systems are not supported. */
export function drmRefusal(systems: readonly string[]): string {
  const names = new Intl.ListFormat("en-GB").format(systems);
  return `is protected by ${names}, which ${systems.length > 1 ? "are" : "is"} not supported`;
}
