const POLL = { parameters: ["buffer", "usize", "i32"], result: "i32" } as const;
const LIBC = {
  poll: POLL,
  pollOnThread: { ...POLL, name: "poll", nonblocking: true },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  eventfd_write: { parameters: ["i32", "u64"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;
const XLIB = {
  XConnectionNumber: { parameters: ["pointer"], result: "i32" },
  XSetErrorHandler: { parameters: ["pointer"], result: "pointer" },
  XSetIOErrorHandler: { parameters: ["pointer"], result: "pointer" },
  XSetIOErrorExitHandler: { parameters: ["pointer", "pointer", "pointer"], result: "void", optional: true },
  // A handler may run on any thread, so it must be native. This function takes a `Display*` and has no effect.
  harmless: { name: "XDefaultScreen", type: "pointer" },
} as const;
const POLLIN = 0x1;
const POLLRDHUP = 0x2000;
const EFD_CLOEXEC = 0x80000;
/** Any Xlib call may move events from the socket into its own queue, where `poll` does not see them. */
const LONGEST_WAIT_MS = 250;

let connection: { libc: Deno.DynamicLibrary<typeof LIBC>["symbols"]; fd: number; lost: boolean } | undefined;

/** Takes note of SDL's connection to the X server, and stops Xlib from ending the process when that fails. */
export function adoptX11(display: Deno.PointerObject): void {
  if (connection) return;
  try {
    const xlib = Deno.dlopen("libX11.so.6", XLIB).symbols;
    connection = { libc: Deno.dlopen("libc.so.6", LIBC).symbols, fd: xlib.XConnectionNumber(display), lost: false };
    xlib.XSetErrorHandler(xlib.harmless);
    if (!xlib.XSetIOErrorExitHandler) return;
    xlib.XSetIOErrorHandler(xlib.harmless);
    xlib.XSetIOErrorExitHandler(display, xlib.harmless, null);
  } catch { /* This system names its libraries otherwise, so events are polled for. */ }
}

/** Whether the X server has gone. From then on, SDL's video functions may wait for ever, so call none. */
export function x11Lost(): boolean {
  if (!connection) return false;
  return connection.lost ||= connection.libc.poll(Int32Array.of(connection.fd, POLLRDHUP), 1n, 0) > 0;
}

/**
 * Calls `wake` whenever the X server has sent something or has gone, until disposed. The wait is on another thread and
 * costs no CPU. Undefined on a system that lacks the means.
 */
export function watchX11(wake: () => void): Disposable | undefined {
  if (!connection) return undefined;
  const { libc, fd } = connection;
  const stopFd = libc.eventfd(0, EFD_CLOEXEC);
  // Two of `struct pollfd`. A negative descriptor is passed over.
  const fds = Int32Array.of(fd, POLLIN, stopFd, POLLIN);
  let stopped = false;
  const wait = async (): Promise<void> => {
    await libc.pollOnThread(fds, 2n, LONGEST_WAIT_MS);
    if (stopped) return void libc.close(stopFd);
    try {
      if (x11Lost()) fds[0] = -1;
      wake();
    } finally {
      wait();
    }
  };
  wait();
  return {
    [Symbol.dispose](): void {
      stopped = true;
      libc.eventfd_write(stopFd, 1n);
    },
  };
}
