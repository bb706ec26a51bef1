// Asynchronous work as a contender in a race.

import type { Contender } from "./race.js";

export function timedAsync(work: () => Promise<unknown>): Contender {
  return {
    async milliseconds() {
      const start = performance.now();
      await work();
      return performance.now() - start;
    },
  };
}
