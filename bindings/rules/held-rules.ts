// The rules of the option `as`, behind a hook, so that a bundle which never takes the option leaves them out.

import type { Held } from "../items/held.js";
import type { Storage } from "../items/storage.js";
import type { Projection } from "../kernel/kernel.js";
import type { ComparePlan } from "./compare/bounds.js";
import type { Constant } from "./constants/constant.js";
import type { Sender } from "./constants/sender.js";

export interface HeldRules {
  check(value: unknown, name: string): Held;
  storage(declared: Storage, held: Held): Storage;
  plainPair(constant: Constant, storage: Storage): [Constant, Storage];
  comparison(sender: Sender, storage: Storage): ComparePlan | undefined;
  numberProjection(storage: Storage): Projection | undefined;
}

/** Set by layout/held-layout.ts, before it makes or loads a layout that needs them. */
export let heldRules: HeldRules | undefined;

export function setHeldRules(rules: HeldRules): void {
  heldRules = rules;
}
