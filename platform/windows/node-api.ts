import { kernel32 } from "./api.ts";

/** The library that node-av's MinGW build imports Node-API from, and what our stand-in for it exports besides. */
export const NODE_API_BRIDGE = { name: "libnode.dll", names: "bridge_names", slots: "bridge_slots" } as const;

/**
 * Loads a stand-in for `libnode.dll`, and points each of its functions at the running executable's, whatever that is
 * called. An addon that is loaded afterwards finds it by name.
 */
export function loadNodeApiBridge(path: string): void {
  const { symbols } = Deno.dlopen(path, {
    names: { name: NODE_API_BRIDGE.names, type: "pointer" },
    slots: { name: NODE_API_BRIDGE.slots, type: "pointer" },
  });
  const names = Deno.UnsafePointerView.getCString(symbols.names!).split(" ");
  const slots = new BigUint64Array(Deno.UnsafePointerView.getArrayBuffer(symbols.slots!, names.length * 8));
  const executable = kernel32().GetModuleHandleW(null);
  names.forEach((name, index) => {
    const address = kernel32().GetProcAddress(executable, new TextEncoder().encode(`${name}\0`));
    if (!address) throw new Error(`the runtime has no function ${name}`);
    slots[index] = Deno.UnsafePointer.value(address);
  });
}
