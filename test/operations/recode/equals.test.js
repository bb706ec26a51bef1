// On generated layouts of every type, `recode` keeps what each field equals, and its back ends agree.

import { expect, test } from "vitest";
import { parseLayout, wrap } from "../../../bindings/index.ts";
import { takesNumbers } from "../../../bindings/items/storage.ts";
import { schemaOf } from "../../../bindings/layout/schema.ts";
import { sentinelFlags } from "../../../bindings/rules/sentinels.ts";
import { samples } from "../../support/generator.js";
import { hex } from "../../support/helpers.js";
import { DIALECTS, unlessRefused } from "../../support/item-types.js";
import { recoded } from "./support.js";

/** The same source under another dialect, if that declares each item alike. */
async function randomTarget({ source, rules, layout, random }) {
  const kin = DIALECTS.filter(({ name }) => (name === "rpg") === (rules.name === "rpg"));
  const ofVendor = kin.filter(({ name }) => name === rules.name);
  for (const other of [random.pick(kin), random.pick(kin), random.pick(ofVendor), rules]) {
    const target = random(3) === 0 ? { ...other, codePage: "utf-8", collate: undefined, alphabet: undefined } : other;
    const to = unlessRefused(() => parseLayout(source, target, rules.name === "rpg" ? {} : { format: "free" }));
    if (to && (await recoded(layout, to, new Uint8Array(0), { backend: "js" }).catch(() => false))) return to;
  }
  return layout;
}

/** What an item in a record equals: its sentinels, or else its value. */
function contentOf(layout, bytes, { name, node, subscripts }) {
  const { storage, tables, field } = schemaOf(layout).nodes.find((each) => each.field.name === node.name);
  const offset = tables.reduce(
    (at, table, depth) => at + (subscripts[depth] - 1) * table.field.occurs.stride,
    field.offset,
  );
  const flags = sentinelFlags(storage, bytes, offset);
  const [value] = Object.values(wrap(layout, bytes, { backend: "js" }).readRecord(0, { fields: [name], nullWhen: [] }));
  return {
    flags,
    // The padding of JUSTIFIED text is on its left, and takes up a change of length.
    value: field.justified && typeof value === "string" ? value.trimStart() : value,
    hasHigh: bytes.subarray(offset, offset + field.length).includes(storage.rules.highByte),
    isText: !takesNumbers(storage),
    isFloat: storage.float !== undefined,
    isPointer: field.type === "pointer",
  };
}

function isKept(before, after) {
  const isSameSentinel = (before.flags & after.flags) !== 0;
  if (before.isText && !before.isPointer && (before.flags | after.flags) !== 0) return isSameSentinel;
  // A HIGH-VALUE among other characters is the target's, whatever character that is.
  if (before.isText && before.hasHigh && after.hasHigh) return true;
  if (before.isPointer || (before.value === null && isSameSentinel)) return true;
  if (!before.isFloat) return String(before.value) === String(after.value) || (isSameSentinel && before.flags > 0);
  return isSameSentinel || Math.abs(after.value - before.value) <= Math.abs(before.value) * 2 ** -20 + 1e-45;
}

test("each field equals the same value or constant afterwards, or is reported", async () => {
  const counts = { kept: 0, reported: 0 };
  const changed = [];
  for (const sample of samples(600, { fillers: true, keeps: () => true })) {
    const { layout, bytes, cells, label } = sample;
    const to = await randomTarget(sample);
    const context = `${label}to ${JSON.stringify(to.dialect)}`;
    const run = (backend) => recoded(layout, to, bytes, { backend, onInvalid: "keep" });
    const [simd, js] = [await run("simd"), await run("js")];
    if (!simd.bytes.equals(js.bytes)) expect.fail(`${context}\n${hex(bytes)}\n${hex(simd.bytes)}\n${hex(js.bytes)}`);
    expect(simd.warnings, context).toEqual(js.warnings);
    const reported = new Set(simd.warnings.map(({ item }) => item));
    for (const [index, ofRecord] of cells.entries()) {
      const source = bytes.subarray(index * layout.length, (index + 1) * layout.length);
      const target = simd.bytes.subarray(index * to.length, (index + 1) * to.length);
      for (const cell of ofRecord) {
        counts[reported.has(cell.node.name) ? "reported" : "kept"]++;
        if (reported.has(cell.node.name)) continue;
        const [before, after] = [contentOf(layout, source, cell), contentOf(to, target, cell)];
        if (!isKept(before, after))
          changed.push(
            `${context}\n${cell.name} ${hex(cell.bytes)} ${JSON.stringify([before, after], (_, value) => (typeof value === "bigint" ? String(value) : value))}`,
          );
      }
    }
  }
  expect(changed.slice(0, 20).join("\n")).toBe("");
  expect(counts.kept).toBeGreaterThan(3 * counts.reported);
});

test("the back ends agree on random floats, both ways", async () => {
  const [{ random }] = samples(1);
  const layouts = ["ibm", "gnucobol"].map((name) =>
    parseLayout(
      "01 R. 05 S COMP-1. 05 D COMP-2.",
      DIALECTS.find((rules) => rules.name === name),
    ),
  );
  const bytes = Buffer.concat([random.bytes(12_000), random.bytes(12_000, [0x00, 0x0f, 0x3f, 0x41, 0x7f, 0x80, 0xff])]);
  for (const [from, to] of [layouts, layouts.toReversed()]) {
    const run = (backend) => recoded(from, to, bytes, { backend, onInvalid: "keep" });
    const [simd, js] = [await run("simd"), await run("js")];
    expect([simd.bytes.equals(js.bytes), simd.invalid]).toEqual([true, js.invalid]);
  }
});
