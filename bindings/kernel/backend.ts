// Chooses between the SIMD kernels and their JS twins.

import { type Check, oneOf } from "../arguments.js";
import { fail } from "../errors.js";
import { jsKernel } from "./js/js-kernel.js";
import type { Backend, Kernel } from "./kernel.js";
import { FEW_BYTES, FEW_RECORDS } from "./tuning.js";
import { bringInVariableKernels } from "./variable-family.js";
import { Arena, homeOf, MAX_ARENA_BYTES, stagingArena } from "./wasm/arena.js";
import { simdKernel } from "./wasm/simd-kernel.js";
import type { TaskRunner } from "./wasm/tasks.js";

/** `"auto"` is SIMD where WebAssembly, SIMD and the memory are to be had, and JS elsewhere. */
export type BackendChoice = Backend | "auto";

export const checkBackend: Check<BackendChoice> = (value, name) => oneOf("auto", "simd", "js")(value, name);

/** Kept, so that a host without wasm is asked only once. */
let obstacle: string | undefined;

function reasonOf(error: unknown): string {
  if (typeof WebAssembly === "undefined") return "this runtime has no WebAssembly";
  return error instanceof Error ? error.message : String(error);
}

function refuseSimd(reason: string): never {
  return fail("BACKEND_UNAVAILABLE", `the simd back end is not available (${reason}); use the back end "auto" or "js"`);
}

function backendFor(choice: BackendChoice): Backend {
  if (choice === "js") return "js";
  if (obstacle === undefined) {
    try {
      stagingArena();
      return "simd";
    } catch (error) {
      obstacle = reasonOf(error);
    }
  }
  return choice === "simd" ? refuseSimd(obstacle) : "js";
}

/** One interface of kernels, as each back end has it. A family is a value of its own, so a bundle can leave it out. */
export type Family<Kernels> = Readonly<Record<Backend, Kernels>>;

/** The one way to a back end's kernels. */
export function kernelsFor<Kernels>(family: Family<Kernels>, choice: BackendChoice): Kernels {
  bringInVariableKernels();
  return family[backendFor(choice)];
}

const CORE_KERNELS: Family<Kernel> = { simd: simdKernel, js: jsKernel };

/** The family that every batch has. */
export function kernelFor(choice: BackendChoice): Kernel {
  return CORE_KERNELS[backendFor(choice)];
}

/**
 * Each linear memory reserves gigabytes of addresses, and V8 slows down badly as it nears its limit of some 12,900.
 * Past this many, small batches get plain memory, which the kernels treat as a caller's buffer.
 */
const MOST_ARENAS = 2000;
const SMALL_BYTES = 1024 * 1024;
let uncollected = 0;
let collection: FinalizationRegistry<undefined> | undefined;

function countedArena(size: number, runner: TaskRunner | undefined): Arena {
  const arena = new Arena(size, runner);
  if (typeof FinalizationRegistry === "undefined") return arena;
  collection ??= new FinalizationRegistry(() => uncollected--);
  collection.register(arena, undefined);
  uncollected++;
  return arena;
}

/** `size` bytes of 00, in linear memory where the back end allows, and the kernel to use on them. */
export function allocateBytes(
  size: number,
  choice: BackendChoice,
  runner?: TaskRunner,
): { bytes: Uint8Array; kernel: Kernel } {
  bringInVariableKernels();
  return allocateCoreBytes(size, choice, runner);
}

/** The same, for the core's bundle. */
export function allocateCoreBytes(
  size: number,
  choice: BackendChoice,
  runner?: TaskRunner,
): { bytes: Uint8Array; kernel: Kernel } {
  if (size > MAX_ARENA_BYTES) {
    fail("LIMIT_EXCEEDED", `${size} bytes are more than one batch can hold (${MAX_ARENA_BYTES}); use several batches`);
  }
  if (kernelFor(choice) === simdKernel) {
    if (size < SMALL_BYTES && uncollected >= MOST_ARENAS) return { bytes: new Uint8Array(size), kernel: simdKernel };
    try {
      return { bytes: countedArena(size, runner && runner.threads > 1 ? runner : undefined).bytes, kernel: simdKernel };
    } catch (error) {
      if (choice === "simd") refuseSimd(reasonOf(error));
    }
  }
  try {
    return { bytes: new Uint8Array(size), kernel: jsKernel };
  } catch (error) {
    return fail("LIMIT_EXCEEDED", `there is no memory for ${size} bytes (${error}); use smaller batches`);
  }
}

const { compareFields, compareNumbers, packResults, combineBits, countBits, project } = jsKernel;
const fewRecordsKernel: Kernel = {
  ...simdKernel,
  compareFields,
  compareNumbers,
  packResults,
  combineBits,
  countBits,
  project,
};

/** The same back end, but for a few records with the twins of those kernels that take long to set up. */
export function suitedKernel(kernel: Kernel, count: number, stride: number): Kernel {
  return kernel === simdKernel && count <= FEW_RECORDS && count * stride <= FEW_BYTES ? fewRecordsKernel : kernel;
}

/** Whether large work on these bytes is shared among threads. */
export function isPooled(bytes: Uint8Array): boolean {
  return homeOf(bytes)?.isShared === true;
}
