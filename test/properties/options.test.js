// The round trips under each kind of `as`, and under the options that choose, name and frame values.

import { describe, test } from "vitest";
import { item, parseLayout } from "../../bindings/index.ts";
import { allNodes, backendsFor, randomSample, samples } from "../support/generator.js";
import { HELD_ITEMS, heldItem } from "../support/held-items.js";
import { DIALECTS, unlessRefused } from "../support/item-types.js";
import { comesBack } from "./exceptions.js";
import { checkRoundTrip, ROUTES } from "./routes.js";
import { decoded, describeCell, encoded, Failures, FORMATS } from "./support.js";

const COBOL = DIALECTS.filter(({ name }) => name !== "rpg");
/** The tests here divide the cases of a long run among them. */
const some = (options) => samples(100, { ...options, portion: 1 / 18 });
/** What every format brings back. */
const keeps = comesBack("arrow", true);

const inTurn = (list, { seed }) => list[seed % list.length];
const leavesOf = ({ nodes }) => allNodes(nodes).filter(({ item }) => item);

/** Each record's values as text, by their names with subscripts. */
async function flatRows({ layout, bytes, count }, options) {
  const text = String(await decoded(layout, bytes, { format: "jsonl", ...options }));
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.e+-]*)/g, (token, number) =>
    number ? `"${number}"` : token,
  );
  const visit = (value, name, subscripts, row) => {
    if (Array.isArray(value))
      for (const [at, element] of value.entries()) visit(element, name, [...subscripts, at + 1], row);
    else if (value && typeof value === "object") for (const key in value) visit(value[key], key, subscripts, row);
    else row.set(subscripts.length > 0 ? `${name}(${subscripts})` : name, value);
    return row;
  };
  return quoted.split("\n", count).map((line) => visit(JSON.parse(line), "", [], new Map()));
}

/** Checks each cell's value against `expectedOf(cell)`, unless that gives nothing. */
async function checkValues(failures, sample, options, expectedOf, shown = (value) => value) {
  for (const backend of backendsFor(sample)) {
    await failures.attempt(backend, `${JSON.stringify(options)} ${sample.label}`, async () => {
      const rows = await flatRows(sample, { ...options, backend });
      for (const [index, cells] of sample.cells.entries()) {
        for (const cell of cells) {
          const [value, expected] = [rows[index].get(cell.name), expectedOf(cell)];
          const detail = () =>
            `${describeCell(cell)} is ${value}; seed ${sample.seed}, ${JSON.stringify(sample.rules)}`;
          if (expected !== undefined) failures.check(shown(value) === expected, `the value on ${backend}`, detail);
        }
      }
    });
  }
}

describe.each(Object.keys(HELD_ITEMS))("as %s", (kind) => {
  const samplesOf = (keepsRagged) =>
    some({
      dialects: COBOL,
      variableTables: true,
      drawItem: (random, rules) => heldItem(random, rules, kind, keepsRagged),
    });
  const asOf = (sample) => leavesOf(sample).flatMap((node) => (node.kind ? `${node.name}=${node.kind}` : []));

  test("values come back by every route", async () => {
    const failures = new Failures();
    for (const sample of samplesOf(false)) {
      const as = asOf(sample);
      await checkRoundTrip(failures, sample, inTurn(ROUTES, sample), { as }, { as });
    }
    failures.expectNone(99);
  });

  test("each form has its value, and comes back under lossless, as any other bytes do", async () => {
    const failures = new Failures();
    for (const sample of samplesOf(true)) {
      const { random, bytes } = sample;
      const as = asOf(sample);
      await checkValues(failures, sample, { as }, ({ expected }) => expected);
      for (let left = sample.count >> 1; left > 0; left--) bytes[random(bytes.length)] = random(256);
      await checkRoundTrip(
        failures,
        sample,
        inTurn(FORMATS, sample),
        { as, lossless: true, onInvalid: "null" },
        { as },
      );
    }
    failures.expectNone(99);
  });
});

test("a variable table of characters comes back as one text", async () => {
  const failures = new Failures();
  const options = {
    dialects: COBOL,
    types: ["alphanumeric"],
    variableTables: true,
    keeps: ({ how, given }) => how === "value" && /^[\w ]*$/.test(given),
  };
  for (const sample of some(options)) {
    const as = leavesOf(sample).flatMap(({ name, max, field }) => (max && !field.justified ? `${name}=text` : []));
    await checkRoundTrip(failures, sample, inTurn(ROUTES, sample), { as, trim: false }, { as });
  }
  failures.expectNone(99);
});

test.each([
  [{ names: "sql" }],
  [{ flat: true }],
  [{ recordColumn: true }],
  [{ names: "sql", flat: true, recordColumn: true, lossless: true }],
])("values come back under %j", async (options) => {
  const failures = new Failures();
  for (const sample of some({ variableTables: true, keeps })) {
    await checkRoundTrip(failures, sample, inTurn(FORMATS, sample), options);
  }
  failures.expectNone(99);
});

test("each overlay has a value where it holds, and comes back", async () => {
  const failures = new Failures();
  for (const sample of some({ dialects: COBOL, overlays: true, keeps })) {
    const overlays = allNodes(sample.nodes).flatMap(({ name, selector, overlays: shared }) =>
      selector && !isInTable(sample, name)
        ? [name, ...shared.map((each) => each.name)].map((each, at) => `${each} WHEN ${selector.name} = ${at}`)
        : [],
    );
    const isComplete = allNodes(sample.nodes).every(({ name, selector }) => !selector || !isInTable(sample, name));
    const extra = isComplete && sample.seed % 3 > 0 ? {} : { lossless: true, onInvalid: "null" };
    await checkRoundTrip(failures, sample, inTurn(FORMATS, sample), { overlays, ...extra }, { overlays });
    if (isComplete)
      await checkValues(
        failures,
        sample,
        { overlays },
        () => true,
        (value) => (value ?? null) !== null,
      );
  }
  failures.expectNone(99);
});

function isInTable({ layout: { fields } }, name) {
  let field = fields.find((each) => each.name === name);
  while (field && !field.occurs) field = fields[field.parent];
  return field !== undefined;
}

test("nullIf makes a null of what equals the constant, and nullAs brings it back", async () => {
  const failures = new Failures();
  const types = ["alphanumeric", "national", "zoned", "packed", "binary", "float", "date", "time", "timestamp"];
  for (const sample of some({ types, keeps })) {
    const chosen = new Map();
    for (const node of leavesOf(sample).filter(({ field, contents }) => contents && !field.varying)) {
      const constants = node.contents.filter(({ how, given }) => how === "constant" && /^(\*|ZERO|SPACES)/.test(given));
      if (constants.length > 0) chosen.set(node, sample.random.pick(constants).given);
    }
    const nullIf = [...chosen].map(([{ name }, constant]) => `${name}=${constant}`);
    const isEqual = ({ node, bytes }) =>
      chosen.has(node) && unlessRefused(() => node.item.compare(bytes, 0, chosen.get(node))) === 0;
    await checkValues(failures, sample, { nullIf }, isEqual, (value) => value === null);
    const back = sample.seed % 2 ? { nullAs: nullIf } : {};
    await checkRoundTrip(failures, sample, FORMATS[(sample.seed >> 1) % 4], { nullIf, lossless: !back.nullAs }, back);
  }
  failures.expectNone(99);
});

test("records of several types come back with nothing between them", async () => {
  const failures = new Failures();
  const options = { dialects: COBOL, keeps: comesBack("jsonl", true) };
  for (const first of some(options)) {
    const { seed, rules, random, count } = first;
    const both = [first, randomSample(seed + 1000 * COBOL.length, count, options)];
    const layouts = both.map(({ source }, at) =>
      parseLayout(source.replace("01 R.", `01 R${at}. 10 KIND PIC 9(8).`), rules, { format: "free" }),
    );
    const records = Array.from({ length: count }, (_, index) => {
      const at = random(2);
      const { bytes, layout } = both[at];
      const kind = new Uint8Array(8);
      item("PIC 9(8)", rules).write(kind, 0, at);
      return [kind, bytes.subarray(index * layout.length, (index + 1) * layout.length)];
    });
    const bytes = Buffer.concat(records.flat());
    const typed = { recfm: "typed", format: "jsonl", layouts, types: ["R0 WHEN KIND = 0", "R1 WHEN KIND = 1"] };
    for (const backend of backendsFor(first)) {
      await failures.attempt(backend, first.label + both[1].label, async () => {
        const lines = await decoded(layouts[0], bytes, { ...typed, backend, lossless: seed % 2 === 1 });
        const back = await encoded(layouts[0], lines, { ...typed, backend });
        failures.check(
          String(lines).split("\n").length === count + 1 && bytes.equals(back),
          backend,
          () => first.label + both[1].label,
        );
      });
    }
  }
  failures.expectNone(4);
});
