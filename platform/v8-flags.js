// JavaScript, because the installed command's launcher runs on Node.

/**
 * What Deno is given for playing, which runs little code and makes little garbage. A small young generation saves 8 MiB.
 * V8's last compiler costs more than it saves on code that runs once a frame, so it is left to the busiest loops.
 */
export const PLAYING_FLAG = "--v8-flags=--max-semi-space-size=1,--invocation-count-for-turbofan=100000";
