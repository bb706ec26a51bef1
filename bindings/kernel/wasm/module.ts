// Compiles a module of kernels when it is first used, and joins it to a memory.

/** A kernel, as JS sees it: addresses and sizes go in, and at most one number comes out. */
export type Export = (...values: number[]) => number;

/** What the build writes in modules/ for each entry point of assembly/. */
export interface KernelModule {
  readonly name: string;
  /** The binary, as `binaryOf` reads it. */
  readonly text: string;
  /** Where the byte is that says whether the imported memory is shared. */
  readonly memoryFlagsAt: number;
}

const SHARED_FLAG = 2;
const forOwnMemory = new Map<string, WebAssembly.Module>();
const forSharedMemory = new Map<string, WebAssembly.Module>();

/** For a host that compiles the modules itself. */
export function useCompiled(modules: Readonly<Record<string, WebAssembly.Module>>): void {
  for (const [name, module] of Object.entries(modules)) forOwnMemory.set(name, module);
}

const FIRST_DIGIT = 0x28;
const BASE = 87;

/**
 * A byte is one character from "(" on, which is its remainder by 87, behind a "#" for each time that 87 goes into it.
 * That is about as short as base64, and gzips a third smaller, since equal bytes give equal characters.
 */
function binaryOf(text: string): Uint8Array<ArrayBuffer> {
  const binary = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - FIRST_DIGIT;
    if (digit < 0) binary[length] += BASE;
    else binary[length++] += digit;
  }
  return binary.subarray(0, length);
}

/** A module takes either shared memory or unshared, and the two binaries differ in one bit. */
export function compiled(module: KernelModule, isShared: boolean): WebAssembly.Module {
  const known = isShared ? forSharedMemory : forOwnMemory;
  let found = known.get(module.name);
  if (!found) {
    const binary = binaryOf(module.text);
    if (isShared) binary[module.memoryFlagsAt] |= SHARED_FLAG;
    found = new WebAssembly.Module(binary);
    known.set(module.name, found);
  }
  return found;
}

export function instantiate(module: KernelModule, memory: WebAssembly.Memory): WebAssembly.Exports {
  const isShared = !(memory.buffer instanceof ArrayBuffer);
  return new WebAssembly.Instance(compiled(module, isShared), { env: { memory } }).exports;
}
