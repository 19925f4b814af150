// Only these two, so that the bundle leaves out the rest of noble's module.
export { ed25519, x25519 } from "@noble/curves/ed25519.js";
