// Any bytes under any generated layout come back from every format, also with kinds, nulls and overlays.

import { expect, test } from "vitest";
import { layoutsAs } from "../../../bindings/syntax/as.ts";
import { allNodes, samples } from "../../support/generator.js";
import { BACKENDS, hex } from "../../support/helpers.js";
import { unlessRefused } from "../../support/item-types.js";
import { withRdw } from "../recode/support.js";
import { decoded, encoded, FORMATS } from "./support.js";

const EVERYTHING = { variableTables: true, overlays: true, fillers: true, keeps: () => true };
const TELLING = [0x00, 0x0c, 0x0d, 0x0e, 0x0f, 0x20, 0x30, 0x40, 0x80, 0xf0, 0xff];
const KINDS = ["bytes", "text", "number", "date:YYYYMMDD", "date:YYMMDD", "date:YYDDD"];

/** Most damage is slight, since a value that is nearly regular is the one that might be passed over. */
function damaged(bytes, random) {
  const copy = Buffer.from(bytes);
  for (let left = random.pick([0, 1, 1, 1, 2, 2 * copy.length]); left > 0; left--) {
    const at = random(copy.length);
    copy[at] = random.pick([
      random(256),
      random.pick(TELLING),
      copy[at] + 1,
      copy[at] - 1,
      copy[at] ^ 0x10,
      copy[at + 1] ?? 0,
    ]);
  }
  return copy;
}

function recordsOf({ layout, bytes, lengths, random }, recfm) {
  return Array.from(lengths, (used, index) => {
    const slot = bytes.subarray(index * layout.length, (index + 1) * layout.length);
    if (recfm === "f") return damaged(slot, random);
    const longer = Buffer.concat([slot, random.bytes(3)]);
    return withRdw(damaged(longer.subarray(0, random(6) ? used : random(longer.length + 1)), random));
  });
}

/** Options for both commands, and some for `decode` alone. */
function randomChoices({ layout, nodes, random }) {
  const named = allNodes(nodes).filter(({ name }) => name !== "FILLER");
  const leaves = named.filter(({ item }) => item);
  const as = [];
  for (const { name } of named.filter(() => random(2))) {
    const text = `${name}=${random.pick(KINDS)}`;
    if (unlessRefused(() => layoutsAs([layout], [...as, text]))) as.push(text);
  }
  const key = nodes.find(({ item, max, redefines }) => item && !max && !redefines);
  const condition = () => `${key.name}(1:1) ${random.pick("<=>")} X'${random.pick(["30", "40", "F0", "C2"])}'`;
  const canTest =
    key && ["alphanumeric", "zoned"].includes(key.field.type) && !key.field.national && !key.field.varying;
  const isPlain = (node) => !as.some((text) => text.startsWith(`${node.name}=`));
  const overlays = named.filter(({ redefines }) => redefines && random(3));
  if (!canTest || !isPlain(key)) return [{ as }, {}];
  if (overlays.length > 0 && random(3))
    return [{ overlays: overlays.map(({ name }) => `${name} WHEN ${condition()}`) }, {}];
  const nullIf = [random.pick(random(2) ? named : leaves)].filter(({ redefines }) => !redefines);
  return random(2) ? [{ as }, {}] : [{}, { nullIf: nullIf.map(({ name }) => `${name} WHEN ${condition()}`) }];
}

async function expectReturn(sample, both, reading) {
  const { layout, seed, random, label } = sample;
  const recfm = random.pick("fv");
  const records = recordsOf(sample, recfm);
  const options = { ...both, recfm, format: FORMATS[seed % 4], backend: BACKENDS[(seed >> 2) % 2] };
  const more = {
    ...reading,
    ...random.pick([{}, {}, { trim: false }, { nullWhen: [] }, { nullWhen: ["spaces"], batchBytes: 200 }]),
  };
  const context = `${JSON.stringify([options, more])} ${label}`;
  const returned = (bytes) =>
    decoded(layout, bytes, { ...options, ...more }).then((rows) => encoded(layout, rows, options));
  const file = Buffer.concat(records);
  if (
    await returned(file).then(
      (back) => back.equals(file),
      () => false,
    )
  )
    return;
  for (const one of [...records, file]) {
    const back = await returned(one).then(hex, (error) => error.stack);
    if (back === hex(one)) continue;
    const rows = await decoded(layout, one, { ...options, ...more, format: "jsonl" }).catch(String);
    expect.fail(`${context}${hex(one)} came back as
${back}
${rows}`);
  }
}

test("as they are declared", async () => {
  for (const sample of samples(800, EVERYTHING)) await expectReturn(sample, {}, {});
});

test("with kinds, nulls and overlays", async () => {
  const used = new Set();
  for (const sample of samples(800, EVERYTHING)) {
    const [both, reading] = randomChoices(sample);
    for (const [key, list] of Object.entries({ ...both, ...reading })) if (list.length > 0) used.add(key);
    await expectReturn(sample, both, reading);
  }
  expect([...used].sort()).toEqual(["as", "nullIf", "overlays"]);
});
