// What one path stores for a constant, every path stores, and every path recognizes.

import { describe, test } from "vitest";
import { rulesOf } from "../../bindings/dialects/rules.ts";
import { allocate, FLAGS, parseLayout, wrap } from "../../bindings/index.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { sentinelFlags } from "../../bindings/rules/sentinels.ts";
import { constantOf } from "../../bindings/syntax/constants.ts";
import { allNodes, samples } from "../support/generator.js";
import { BACKENDS, hex } from "../support/helpers.js";
import { unlessRefused } from "../support/item-types.js";
import { SENTINEL_WORDS } from "../support/item-values.js";
import { decoded, describeCell, encoded, Failures } from "./support.js";

const FLAG_OF = { SPACES: 1, "*BLANKS": 1, "LOW-VALUES": 2, "*LOVAL": 2, "HIGH-VALUES": 4, "*HIVAL": 4 };
const SENTINEL_FLAGS = FLAGS.spaces | FLAGS.lowValues | FLAGS.highValues;
const PLAIN_TEXT = ["alphabetic", "alphanumeric", "national", "dbcs", "utf8"];
const EDITED_TEXT = ["alphanumeric-edited", "national-edited"];
const VALUED = ["zoned", "packed", "binary", "float", "date", "time", "timestamp"];
const OPTIONS = { tables: false, keeps: () => true };

const leavesOf = ({ nodes }) => allNodes(nodes).filter(({ item }) => item);
const hasBit = (bitmap, index) => !bitmap || ((bitmap[index >> 3] >> (index & 7)) & 1) === 1;
const storageFor = ({ item }, { rules }) => storageOf(item.descriptor, rulesOf(rules));
const isEditedText = ({ type, picture }) => EDITED_TEXT.includes(type) || (type === "dbcs" && /B/.test(picture));
const isEmpty = ({ node, bytes }) =>
  node.item.descriptor.varying && unlessRefused(() => node.item.read(bytes, 0)) === "";

/** Checks one path for one cell, and names the item's type in a failure. */
function checker(failures, { seed, rules }) {
  return (holds, path, cell, got = "") =>
    failures.check(
      holds,
      `${path}, ${cell.node.item.descriptor.type}`,
      () => `${describeCell(cell)} ${got}; seed ${seed}, ${JSON.stringify(rules)}`,
    );
}

/** A record of the item alone. */
function aloneLayout({ clauses }, rules, initial = "") {
  if (rules.name === "rpg")
    return parseLayout(`**free\ndcl-ds R; F ${clauses} ${initial && `inz(${initial})`}; end-ds;`, rules);
  return parseLayout(`01 R. 05 F ${clauses} ${initial && `VALUE ${initial}`}.`, rules, { format: "free" });
}

const COPIES = 24;

/** Each stores a constant in the field F of every record of a batch. */
const STORING_PATHS = {
  fill: (batch, text) => batch.fill("F", text),
  "fill where": (batch, text) => batch.fill("F", text, { where: new Uint8Array(COPIES / 8).fill(0xff) }),
  write(batch, _, constant) {
    for (let index = 0; index < COPIES; index++) batch.write(index, "F", constant);
  },
  writeRecord(batch, _, constant) {
    for (let index = 0; index < COPIES; index++) batch.writeRecord(index, { F: constant });
  },
  writeColumns: (batch, _, constant) => batch.writeColumns({ F: new Array(COPIES).fill(constant) }),
};

async function checkStoring(check, layout, cell, backend) {
  const { node, given, bytes } = cell;
  const { descriptor } = node.item;
  const constant = constantOf(given, rulesOf(layout.dialect));
  const expected = hex(bytes);
  for (const [path, store] of Object.entries(STORING_PATHS)) {
    const batch = allocate(layout, COPIES, { backend });
    // A varying item keeps its length, and the bytes behind those in use.
    for (let at = 0; descriptor.varying && at < batch.bytes.length; at += bytes.length)
      batch.bytes.set(cell.before, at);
    store(batch, given, constant);
    check(hex(batch.bytes) === expected.repeat(COPIES), path, cell, hex(batch.record(0)));
  }
  // VALUE edits nothing, and a null that is a sentinel neither. They give a varying item its full length.
  if (descriptor.varying || isEditedText(descriptor) || descriptor.type === "numeric-edited") return;
  const valued = unlessRefused(() => allocate(aloneLayout(node, layout.dialect, given), 1, { backend }));
  valued?.initialize();
  const isMoved = valued?.layout.warnings.every(({ rule }) => rule !== "value-class");
  if (isMoved) check(hex(valued.bytes) === expected, "VALUE", cell, hex(valued.bytes));
  // Under an alphabet that makes it a digit, a sentinel can be moved to a number. As a null it is still plain bytes.
  if (given in FLAG_OF && !given.startsWith("*") && !PLAIN_TEXT.includes(descriptor.type)) return;
  const fromNull = await encoded(layout, Buffer.from('{"F":null}'), {
    format: "jsonl",
    nullAs: [given],
    backend,
    keepBlankRows: true,
  });
  check(hex(fromNull) === expected, "nullAs", cell, hex(fromNull));
}

/** The sentinel that a cell must be flagged as, by what was stored and not by its bytes; or nothing. */
function dueFlag({ node, how, given }, rules) {
  const { descriptor } = node.item;
  if (how === "constant")
    return PLAIN_TEXT.includes(descriptor.type) && !isEditedText(descriptor) ? FLAG_OF[given] : undefined;
  // A move to the group leaves single bytes of the dialect's page, which may be ordinary text in another class or page.
  const isOtherText = ["national", "national-edited", "utf8"].includes(descriptor.type) || descriptor.codePage;
  const isGreatest = rules.name === "rpg" && descriptor.signed === false && given === "HIGH-VALUES";
  return how === "sentinel" && !isOtherText && !isGreatest && !descriptor.varying ? FLAG_OF[given] : undefined;
}

function checkFlags(check, sample, cell, flags) {
  const { node, how, given, bytes } = cell;
  const { type } = node.item.descriptor;
  check((flags & SENTINEL_FLAGS) === sentinelFlags(storageFor(node, sample), bytes, 0), "classify", cell, flags);
  const due = dueFlag(cell, sample.rules);
  if (due && !isEmpty(cell)) check((flags & due) !== 0, "the flag", cell, flags);
  if (given === "*HIVAL" && VALUED.includes(type)) check((flags & ~FLAGS.zero) === 0, "*HIVAL is a value", cell, flags);
  if (how === "value") check((flags & FLAGS.invalid) === 0, "a value is valid", cell, flags);
}

/** Whether its column must have a null, or nothing where only other properties say. */
function dueNull(cell, flags) {
  const { node, how, bytes } = cell;
  const { descriptor } = node.item;
  const isText = PLAIN_TEXT.includes(descriptor.type) || EDITED_TEXT.includes(descriptor.type);
  if (isText && flags & (FLAGS.lowValues | FLAGS.highValues)) return true;
  if (["indicator", "numeric-edited", "external-float"].includes(descriptor.type))
    return how === "value" ? false : undefined;
  if (["date", "time", "timestamp"].includes(descriptor.type)) return how === "sentinel";
  const isReadable = unlessRefused(() => node.item.read(bytes, 0).isWellFormed()) === true;
  // Editing can leave a shift open, and then a last space is half a character to `read` but padding to a column.
  const isShiftOpen = bytes.lastIndexOf(0x0e) > bytes.lastIndexOf(0x0f) && bytes.at(-1) === 0x40;
  return !isReadable && isEditedText(descriptor) && isShiftOpen ? undefined : !isReadable;
}

function checkRepair(check, sample, backend, node, cellAt, flags) {
  const batch = wrap(sample.layout, sample.bytes.slice(), { backend });
  batch.repair({ fields: [node.name] });
  for (let index = 0; index < sample.count; index++) {
    const cell = cellAt(index);
    const isBlank = flags[index] & SENTINEL_FLAGS && unlessRefused(() => node.item.read(cell.bytes, 0)) === undefined;
    const now = batch.record(index).subarray(cell.offset, cell.offset + cell.bytes.length);
    check(
      isBlank ? node.item.compare(now, 0, "0") === 0 : Buffer.compare(now, cell.bytes) === 0,
      "repair",
      cell,
      hex(now),
    );
  }
}

function checkEquality(check, sample, batch, node, cellAt) {
  const { descriptor } = node.item;
  // A move edits, or takes digits as a number, where a comparison goes by the characters.
  if (isEditedText(descriptor) || ["numeric-edited", "external-float"].includes(descriptor.type)) return;
  for (const { given } of node.contents.filter(({ how }) => how === "constant")) {
    const isAsText = sample.rules.name !== "rpg" && VALUED.includes(descriptor.type) && given !== "ZERO";
    const bitmap = unlessRefused(() => batch.where(`${node.name} = ${given}`));
    for (let index = 0; bitmap && index < sample.count; index++) {
      const cell = cellAt(index);
      const isEqual = unlessRefused(() => node.item.compare(cell.bytes, 0, given)) === 0;
      check(hasBit(bitmap, index) === isEqual, "where", cell, `= ${given}`);
      if (cell.how === "constant" && cell.given === given && !isAsText) check(isEqual, "compare", cell);
    }
  }
}

async function checkRecognizing(check, sample, backend) {
  const { layout, bytes, cells, count } = sample;
  const batch = wrap(layout, bytes, { backend });
  const leaves = leavesOf(sample);
  const fields = leaves.map(({ name }) => name);
  const classified = batch.classify({ fields, flags: true }).fields;
  const columns = batch.readColumns({ fields });
  const lines = await decoded(layout, bytes, { format: "jsonl", fields, backend, onInvalid: "null" });
  const rows = String(lines)
    .split("\n", count)
    .map((line) => JSON.parse(line));
  const records = rows.map((_, index) => batch.readRecord(index, { fields }));
  for (const [at, node] of leaves.entries()) {
    const { name } = node;
    const { flags } = classified[at];
    const cellAt = (index) => cells[index][at];
    for (let index = 0; index < count; index++) {
      const cell = cellAt(index);
      checkFlags(check, sample, cell, flags[index]);
      const isNull = !hasBit(columns[name].validity, index);
      check(isNull === (dueNull(cell, flags[index]) ?? isNull), "readColumns", cell, `null: ${isNull}`);
      check((rows[index][name] === null) === isNull, "decode", cell, rows[index][name]);
      check((records[index][name] === null) === isNull, "readRecord", cell, records[index][name]);
    }
    checkEquality(check, sample, batch, node, cellAt);
    if (["zoned", "packed"].includes(node.item.descriptor.type))
      checkRepair(check, sample, backend, node, cellAt, flags);
  }
}

/** What `nullAs` stores for a sentinel in any item is flagged as that sentinel, and is read with no fault. */
async function checkNullSentinels(check, sample, backend) {
  const { layout, rules } = sample;
  const fields = leavesOf(sample).map(({ name }) => name);
  const row = Buffer.from(JSON.stringify({ [fields[0]]: null }));
  for (const given of SENTINEL_WORDS) {
    const bytes = await encoded(layout, row, { format: "jsonl", nullAs: [given], backend, keepBlankRows: true });
    await decoded(layout, bytes, { format: "jsonl", backend });
    const classified = wrap(layout, bytes, { backend }).classify({ fields, flags: true }).fields;
    for (const [at, node] of leavesOf(sample).entries()) {
      const { offset, length, varying, signed } = node.field;
      const cell = { node, how: "null as", given, bytes: bytes.subarray(offset, offset + length) };
      const isValue =
        (varying && given === "LOW-VALUES") || (rules.name === "rpg" && signed === false && given === "HIGH-VALUES");
      if (!isValue)
        check((classified[at].flags[0] & FLAG_OF[given]) !== 0, "nullAs is flagged", cell, classified[at].flags[0]);
    }
  }
}

describe.each(BACKENDS)("on %s", (backend) => {
  test("every path stores the same bytes for a constant", async () => {
    const failures = new Failures();
    for (const sample of samples(400, OPTIONS)) {
      const node = sample.random.pick(leavesOf(sample));
      const layout = aloneLayout(node, sample.rules);
      for (const content of node.contents.filter(({ how }) => how === "constant")) {
        await failures.attempt("storing", `${node.clauses} ${content.given} ${sample.label}`, () =>
          checkStoring(checker(failures, sample), layout, { ...content, node }, backend),
        );
      }
    }
    failures.expectNone();
  });

  test("every path recognizes a constant and a sentinel", async () => {
    const failures = new Failures();
    for (const sample of samples(340, OPTIONS)) {
      const check = checker(failures, sample);
      await failures.attempt("recognizing", sample.label, () => checkRecognizing(check, sample, backend));
      await failures.attempt("a null", sample.label, () => checkNullSentinels(check, sample, backend));
    }
    failures.expectNone();
  });
});
