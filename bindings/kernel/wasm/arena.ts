import { instantiateSync } from "@assemblyscript/loader";
import { KERNELS_BASE64 } from "./binary.generated.js";

type Export = (...values: number[]) => number;

/** The exports of assembly/index.ts. */
export type Kernels = Record<
  | "prefetch"
  | "replicate"
  | "copyFields"
  | "blendFields"
  | "replaceByte"
  | "compareRanges"
  | "compareCyclic"
  | "compareFields"
  | "compareNumbers"
  | "compareSmallNumber"
  | "comparePacked"
  | "packResults"
  | "combineBits"
  | "countBits"
  | "classify"
  | "markAbsent"
  | "tally"
  | "packValidity"
  | "textKeys"
  | "binaryKeys"
  | "decimalKeys"
  | "sortKeys",
  Export
>;

const PAGE_BYTES = 64 * 1024;
/** One page short of 4 GiB, so that no end address wraps to 0. */
const MAX_PAGES = 65535;
/** Room for windows, tables and results. Pages that are never touched cost no memory. */
const SCRATCH_BYTES = 2 * 1024 * 1024;
/** Kernels may read this far past a range. */
const SLACK_BYTES = 64;

export const MAX_ARENA_BYTES: number = MAX_PAGES * PAGE_BYTES - SCRATCH_BYTES - SLACK_BYTES;

let compiled: WebAssembly.Module | undefined;
const arenas = new WeakMap<ArrayBufferLike, Arena>();

function compile(): WebAssembly.Module {
  const text = atob(KERNELS_BASE64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  return new WebAssembly.Module(binary);
}

/**
 * One linear memory with its own instance: the caller's bytes from address 0, then scratch space. It never grows, so
 * no view of it detaches, and the garbage collector frees it with the last view.
 */
export class Arena {
  readonly kernels: Kernels;
  readonly memory: Uint8Array;
  /** The part that is handed out. */
  readonly bytes: Uint8Array;
  private readonly buffer: ArrayBuffer;
  private readonly scratchStart: number;
  private scratchNext = 0;

  /** Throws whatever the engine throws when WebAssembly, SIMD or the memory is not to be had. */
  constructor(size: number) {
    compiled ??= compile();
    // Never address 0, which the kernels read as "no bitmap".
    this.scratchStart = (Math.floor(size / 64) + 1) * 64;
    const pages = Math.ceil((this.scratchStart + SCRATCH_BYTES) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.kernels = instantiateSync(compiled, { env: { memory } }).instance.exports as Kernels;
    this.buffer = memory.buffer;
    this.memory = new Uint8Array(this.buffer);
    this.bytes = this.memory.subarray(0, size);
    arenas.set(memory.buffer, this);
  }

  /** Whether `bytes` is a view of the part that is handed out. */
  holds(bytes: Uint8Array): boolean {
    return homeOf(bytes) === this;
  }

  view(address: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, address, length);
  }

  /** Frees all scratch space. Every kernel call starts with this. */
  reset(): void {
    this.scratchNext = this.scratchStart;
  }

  /** The address of `size` scratch bytes. Check `overflowed` before using any. */
  reserve(size: number): number {
    const address = this.scratchNext;
    this.scratchNext += Math.ceil(size / 64) * 64;
    return address;
  }

  /** Copies `bytes` into scratch space, if they fit. */
  place(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    if (!this.overflowed) this.memory.set(bytes, address);
    return address;
  }

  get overflowed(): boolean {
    return this.scratchNext + SLACK_BYTES > this.scratchStart + SCRATCH_BYTES;
  }
}

/** The arena that `bytes` lies in, if any. */
export function homeOf(bytes: Uint8Array): Arena | undefined {
  const arena = arenas.get(bytes.buffer);
  return arena && bytes.byteOffset + bytes.length <= arena.bytes.length ? arena : undefined;
}

let staging: Arena | undefined;

/** The arena through which bytes from outside linear memory pass. */
export function stagingArena(): Arena {
  staging ??= new Arena(0);
  return staging;
}
