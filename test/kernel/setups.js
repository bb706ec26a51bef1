import { allocateBytes, kernelFor } from "../../bindings/kernel/backend.ts";
import { PoolRunner } from "../../bindings/node/thread-pool.ts";

/** Three threads that share out work of any size, so that small cases are cut into ranges too. */
export const EAGER_POOL = new PoolRunner(3, new URL("../../dist/pool-worker.js", import.meta.url), 1);

/** Each back end on each kind of memory. `place` copies bytes there, after `shift` others, to vary their alignment. */
export const SETUPS = [
  ["simd in linear memory", "simd", (size) => allocateBytes(size, "simd").bytes],
  ["simd on a caller's buffer", "simd", (size) => Buffer.alloc(size)],
  ["js", "js", (size) => new Uint8Array(size)],
  ["simd on a pool", "simd", (size) => allocateBytes(size, "simd", EAGER_POOL).bytes],
].map(([title, backend, make]) => {
  const memory = make(4 << 20);
  const place = (bytes, shift = 0) => {
    memory.set(bytes, shift);
    return memory.subarray(shift, shift + bytes.length);
  };
  // In linear memory these are the last bytes that a caller can have.
  const placeLast = (bytes) => place(bytes, memory.length - bytes.length);
  return [title, { backend, kernel: kernelFor(backend), place, placeLast }];
});

/** Runs `check` on every setup, so that a case and its reference are worked out once. A failure names the setup. */
export function onEachSetup(check) {
  for (const [title, setup] of SETUPS) {
    try {
      check(setup);
    } catch (error) {
      error.message = `${title}: ${error.message}`;
      throw error;
    }
  }
}

export const IDENTITY = Uint8Array.from({ length: 256 }, (_, byte) => byte);
/** Reversed, and with every two neighbours sharing a weight. */
export const TIED = IDENTITY.map((byte) => 255 - (byte >> 1));

export function expectSame(actual, expected, context) {
  if (Buffer.compare(new Uint8Array(actual), new Uint8Array(expected)) === 0) return;
  const at = [...expected].findIndex((value, index) => value !== actual[index]);
  throw new Error(`${JSON.stringify(context)}: element ${at} is ${actual[at]}, not ${expected[at]}`);
}
