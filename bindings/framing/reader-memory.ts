// The memory that a reader fills.

import { allocateBytes } from "../kernel/backend.js";
import type { FrameOptions } from "./frames.js";

type Memory = ReturnType<typeof allocateBytes>;

/** The pieces that one thread reads, one after another and with the same options, share one memory. */
export function readerMemory(size: number, { backend = "auto", memory }: FrameOptions): Memory {
  if (!memory) return allocateBytes(size, backend);
  if (memory.last?.bytes.length !== size) memory.last = allocateBytes(size, backend);
  return memory.last;
}
