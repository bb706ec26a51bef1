// What the properties share: the streams run to their end, and a short report of many failures.

import { expect } from "vitest";
import { decode, encode } from "../../bindings/convert.ts";
import { hex } from "../support/helpers.js";

export const FORMATS = ["csv", "jsonl", "arrow", "parquet"];

async function collected(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const decoded = (layout, bytes, options) => collected(decode(layout, bytes, options));
export const encoded = (layout, bytes, options) => collected(encode(layout, bytes, options));

export const describeCell = ({ node, how, given, bytes }) =>
  `${node.clauses ?? JSON.stringify(node.parts)}${node.kind ? ` as ${node.kind}` : ""}, ${how} ${JSON.stringify(given)} (${hex(bytes).slice(0, 80)})`;

/** Keeps one failure of each kind, so that a long run shows them all. */
export class Failures {
  byKind = new Map();
  checked = 0;

  check(holds, kind, detail) {
    this.checked++;
    if (!holds && !this.byKind.has(kind)) this.byKind.set(kind, `${kind}: ${detail()}`);
  }

  /** Runs `work`, and takes an error as a failure. */
  async attempt(kind, label, work) {
    try {
      await work();
    } catch (error) {
      const cause = error.message.replace(/^.*[FGA]\d+\S*: |\d+|'.*'|".*"/g, "").slice(0, 60);
      this.check(false, `${kind} throws ${cause}`, () => `${error.code ? error.message : error.stack}\n${label}`);
    }
  }

  /** Compares all the records of a sample, and blames the first cell that differs. */
  checkBytes(actual, { bytes, layout, cells, rules, seed, label }, kind) {
    const isSame = Buffer.compare(actual, bytes) === 0;
    this.checked += cells.length;
    if (isSame) return;
    const at = bytes.findIndex((byte, index) => byte !== actual[index]);
    const [index, offset] = [Math.floor(at / layout.length), at % layout.length];
    const cell = cells[index]?.find((each) => offset >= each.offset && offset < each.offset + each.bytes.length);
    const [start, length] = cell ? [at - offset + cell.offset, cell.bytes.length] : [at, 8];
    const got = hex(actual.subarray(start, start + length)).slice(0, 80);
    this.check(false, `${kind}, ${cell?.node.item.descriptor.type ?? "no item"}`, () =>
      cell
        ? `${describeCell(cell)} gives ${got}; seed ${seed}, ${JSON.stringify(rules)}`
        : `record ${index} has ${got} at ${offset}, not ${hex(bytes.subarray(at, at + 8))}; ${label}`,
    );
  }

  expectNone(leastChecks = 100) {
    expect([...this.byKind.values()].join("\n")).toBe("");
    expect(this.checked).toBeGreaterThan(leastChecks);
  }
}
