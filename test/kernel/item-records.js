// Records of one or two random items, in each kind of memory, for the tests of the kernels that see whole items.

import { parseLayout, wrap } from "../../bindings/index.ts";
import { randomFor } from "../support/generator.js";
import { DIALECTS, randomItem, unlessRefused } from "../support/item-types.js";
import { contentsOf } from "../support/item-values.js";
import { SETUPS } from "./setups.js";

/** More than a batch that is left to the JS twins. */
export const COUNT = 24;

/** The items are A and B. A long filler makes the records too sparse to be copied whole from a caller's buffer. */
export function layoutOf(rules, clauses, filler = 1) {
  const isRpg = rules.name === "rpg";
  const entries = [...clauses, isRpg ? `char(${filler})` : `PIC X(${filler})`].map(
    (text, at) => `${"ABC"[at]} ${text}`,
  );
  if (isRpg) return parseLayout(`**free\ndcl-ds R;\n${entries.join(";\n")};\nend-ds;`, rules);
  return parseLayout(`01 R.\n${entries.map((entry) => `05 ${entry}.`).join("\n")}`, rules, { format: "free" });
}

/** `cells` has a list of bytes for each record, one for each of the layout's first items. */
export function recordsOf(layout, cells) {
  const bytes = new Uint8Array(cells.length * layout.length);
  const offsets = layout.fields.slice(1).map(({ offset }) => offset);
  for (const [index, row] of cells.entries()) {
    for (const [at, cell] of row.entries()) bytes.set(cell, index * layout.length + offsets[at]);
  }
  return bytes;
}

/** The same records on each back end and in each kind of memory. Each is good until the next is taken. */
export function* batchesOf(layout, bytes) {
  for (const [title, { backend, placeLast }] of SETUPS) yield [title, wrap(layout, placeLast(bytes), { backend })];
}

function spoilt(random, bytes) {
  const copy = bytes.slice();
  if (random(6) === 0) copy[random(copy.length)] = random(256);
  return copy;
}

/** Pairs of items of these types. Half the time B is given A's value, and now and then a byte is spoilt. */
export function* randomPairs(count, firstTypes, secondTypes = firstTypes, dialects = DIALECTS) {
  for (let seed = 0; seed < count; seed++) {
    const random = randomFor(seed);
    const rules = dialects[seed % dialects.length];
    const made = [firstTypes, secondTypes].map((types) => randomItem(random, rules, types));
    const items = made.map(({ item }) => item);
    const contents = items.map((item) => contentsOf(random, item, rules));
    const cells = Array.from({ length: COUNT }, () => {
      const [first, second] = contents.map((list) => random.pick(list).bytes.slice());
      if (random(2)) unlessRefused(() => items[1].write(second, 0, items[0].read(first, 0)));
      return [spoilt(random, first), spoilt(random, second)];
    });
    const clauses = made.map((one) => one.clauses);
    const layout = layoutOf(rules, clauses, random.pick([1, 150]));
    const label = `seed ${seed}, ${rules.name}: ${clauses.join(" and ")}`;
    yield { random, rules, items, cells, layout, bytes: recordsOf(layout, cells), label };
  }
}
