// Calls the kernels of assembly/move/.

import type { MovedValues, NumberReceiver, TextReceiver } from "../move.js";
import { type Arena, homeOf } from "./arena.js";
import type { Export } from "./module.js";
import { MODULE } from "./modules/move.generated.js";
import { packWords } from "./staging.js";

export function fit(moved: MovedValues, count: number, receiver: NumberReceiver | TextReceiver): number {
  const { values, offsets, flags, selected, starts, ends, losses } = moved;
  const arena = homeOf(values) as Arena;
  const { fitNumbers, fitTexts } = arena.exportsOf<Record<"fitNumbers" | "fitTexts", Export>>(MODULE);
  const addresses = [values, offsets, flags, selected, starts, ends, losses].map(({ byteOffset }) => byteOffset);
  arena.reset();
  const words = arena.place(packWords([count, ...addresses]));
  if (receiver.kind === "number")
    return fitNumbers(words, receiver.whole, receiver.scale, receiver.negative, +receiver.isText);
  return fitTexts(words, receiver.room, receiver.measure, +receiver.justified, +receiver.isNumber, receiver.foreign);
}
