// Any bytes under any layout come back from every format.

import { expect, test } from "vitest";
import { allocate, dialect, parseLayout } from "../../../bindings/index.ts";
import { expectSame } from "../../kernel/setups.js";
import { caseCount } from "../../support/generator.js";
import { BACKENDS, seeded } from "../../support/helpers.js";
import { randomRecords } from "../../support/random-records.js";
import { randomItems, randomValues, recordOf, sourceOf } from "../naive-records.js";
import { withRdw } from "../recode/support.js";
import { FORMATS, roundTrip, rowsOf } from "./support.js";

const ROUNDS = Math.ceil(caseCount(1600) / 320);
const SIDES = [
  [dialect("ibm"), { page: "037", slides: true }],
  [dialect("gnucobol"), {}],
  [dialect("microfocus", { ibmComp: true, odoSlide: true }), { isLittleNational: true, slides: true }],
];

async function expectReturn(layout, bytes, options, readOptions, context) {
  const back = await roundTrip(layout, bytes, options, readOptions).catch((error) => {
    throw new Error(`${JSON.stringify(context)}: ${error.message}`, { cause: error });
  });
  expectSame(back, bytes, context);
}

function randomReading(random) {
  return random.pick([{}, {}, { trim: false }, { nullWhen: [] }, { nullWhen: ["spaces"], batchBytes: 200 }]);
}

test.each(FORMATS)("fields of every kind, valid or not, come back from %s", async (format) => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const own = seed + ROUNDS * FORMATS.indexOf(format);
    const { source, layout, bytes, stride, lengths } = randomRecords(own, 40);
    const records = Array.from(lengths ?? [], (length, index) =>
      withRdw(bytes.subarray(index * stride).subarray(0, length)),
    );
    const options = {
      format,
      backend: random.pick(BACKENDS),
      ...(lengths ? { recfm: "v" } : { recordLength: stride }),
    };
    await expectReturn(layout, lengths ? Buffer.concat(records) : bytes, options, randomReading(random), {
      own,
      source,
    });
  }
});

test.each(FORMATS)("FILLER, slack, bad counters, and short and long records come back from %s", async (format) => {
  const random = seeded(FORMATS.indexOf(format) + 1);
  for (let round = 0; round < ROUNDS; round++) {
    const items = [{ name: "FIRST-ONE", kind: "text", size: 1, clauses: "PIC X" }, ...randomItems(random)];
    const source = sourceOf(items);
    const [rules, style] = random.pick(SIDES);
    const layout = parseLayout(source, rules);
    const recfm = random.pick("fv");
    const records = Array.from({ length: 40 }, () => {
      const { bytes, used } = recordOf(items, randomValues(random, items), layout, style);
      const longer = Buffer.concat([bytes, random.bytes(3)]);
      for (let left = random.pick([0, 1, 3, longer.length]); left > 0; left--)
        longer[random(longer.length)] = random(256);
      if (recfm === "f") return longer.subarray(0, layout.length);
      return withRdw(longer.subarray(0, random.pick([used, used, random(longer.length + 1)])));
    });
    const options = { format, recfm, backend: random.pick(BACKENDS) };
    await expectReturn(layout, Buffer.concat(records), options, randomReading(random), { round, rules, recfm, source });
  }
});

const ODD_LAYOUTS = {
  "edited items": `01 R. 05 A PIC $$$9.99CR. 05 B PIC ZZZ BLANK WHEN ZERO. 05 C PIC XX/XX. 05 D PIC +9.99E+99.
    05 E PIC **9.9-. 05 F PIC X(3) JUSTIFIED VALUE 'AB'. 05 G PIC A(2). 05 H POINTER. 05 I INDEX. 05 J PIC U(2).`,
  "a counter that is FILLER's":
    "01 R. 05 FILLER PIC X. 05 A PIC XX. 05 N REDEFINES A PIC 99. 05 T PIC X OCCURS 0 TO 12 DEPENDING ON N.",
  "RPG's types and overlays": `**free
dcl-ds r;
 a char(6); b packed(3) overlay(a); c zoned(2) overlay(a:3); d date(*mdy); t time(*hms); s timestamp(3);
 v varchar(3); i ind; u varucs2(2); f float(4); n int(5);
end-ds;`,
};

test.each(Object.entries(ODD_LAYOUTS))("%s come back from every format", async (_, source) => {
  const random = seeded(7);
  const layout = parseLayout(source, undefined, source.startsWith("01") ? { format: "free" } : {});
  const batch = allocate(layout, 300);
  batch.initialize();
  const likely = [
    0x00, 0x01, 0x0c, 0x40, 0x40, 0x4b, 0x4e, 0x5b, 0x5c, 0x60, 0x61, 0xc1, 0xd1, 0xf0, 0xf0, 0xf1, 0xf2, 0xf9, 0xff,
  ];
  for (let left = batch.bytes.length >> 2; left > 0; left--)
    batch.bytes[random(batch.bytes.length)] = random.pick(likely);
  for (const format of FORMATS) await expectReturn(layout, batch.bytes, { format }, {}, { format });
  expect((await rowsOf(layout, batch.bytes)).length).toBe(300);
});
