// Recoding on random layouts: against records written naively for each dialect, and one back end against the other.

import { expect, test } from "vitest";
import { dialect, parseLayout } from "../../../bindings/index.ts";
import { expectSame } from "../../kernel/setups.js";
import { caseCount } from "../../support/generator.js";
import { BACKENDS, hex, seeded } from "../../support/helpers.js";
import { randomItems, randomValues, recordOf, sourceOf } from "../naive-records.js";
import { recoded, withRdw } from "./support.js";

const ROUNDS = Math.ceil(caseCount(420) / 6);
const SIDES = [
  ["ibm", {}, { page: "037", slides: true }],
  ["ibm", { codePage: "273" }, { page: "273", slides: true }],
  ["ibm", { codePage: "latin1", odoSlide: false }, { signStyle: "ebcdic" }],
  ["gnucobol", {}, {}],
  ["gnucobol-ibm", { odoSlide: true }, { slides: true }],
  ["microfocus", {}, { isLittleNational: true }],
  [
    "microfocus",
    { ibmComp: true, codePage: "037", odoSlide: true },
    { page: "037", isLittleNational: true, slides: true },
  ],
];

function randomCase(random) {
  const items = randomItems(random);
  const source = sourceOf(items);
  const values = Array.from({ length: 1 + random(12) }, () => randomValues(random, items));
  const [from, to] = [random.pick(SIDES), random.pick(SIDES)].map(([name, options, style]) => {
    const layout = parseLayout(source, dialect(name, options));
    return { layout, records: values.map((one) => recordOf(items, one, layout, style)) };
  });
  return { source, from, to };
}

function fileOf(records, recfm) {
  return Buffer.concat(records.map(({ bytes, used }) => (recfm === "f" ? bytes : withRdw(bytes.subarray(0, used)))));
}

test.each(BACKENDS)("records come out as the target's dialect would write them, on %s", async (backend) => {
  const random = seeded(14);
  for (let round = 0; round < ROUNDS; round++) {
    const { source, from, to } = randomCase(random);
    const [recfm, toRecfm] = [random.pick("fv"), random.pick("fv")];
    const options = { backend, recfm, toFormat: { recfm: toRecfm }, batchBytes: random.pick([1, 300, 65536]) };
    const result = await recoded(from.layout, to.layout, fileOf(from.records, recfm), options);
    const context = `${round} ${JSON.stringify([from.layout.dialect, to.layout.dialect, options])}\n${source}`;
    expectSame(result.bytes, fileOf(to.records, toRecfm), context);
    expect(result).toMatchObject({ read: from.records.length, written: from.records.length, rejected: 0, invalid: 0 });
  }
});

test("on damaged and short records the back ends agree, in bytes, counts and warnings", async () => {
  const random = seeded(15);
  let faults = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const { source, from, to } = randomCase(random);
    const damaged = from.records.map(({ bytes, used }) => {
      const copy = Buffer.concat([bytes, random.bytes(4)]);
      for (let left = random(4); left > 0; left--) copy[random(copy.length)] = random(256);
      return withRdw(copy.subarray(0, random.pick([used, 1 + random(copy.length)])));
    });
    const onInvalid = random.pick(["null", "keep", "reject"]);
    const options = { recfm: "v", toFormat: { recfm: random.pick("fv") }, onInvalid };
    const run = (backend) => recoded(from.layout, to.layout, Buffer.concat(damaged), { ...options, backend });
    const [simd, js] = [await run("simd"), await run("js")];
    expect({ ...simd, bytes: hex(simd.bytes) }, `${round}\n${source}`).toEqual({ ...js, bytes: hex(js.bytes) });
    expect(simd.written + simd.rejected).toBe(damaged.length);
    faults += simd.invalid + simd.rejected;
  }
  expect(faults).toBeGreaterThan(0.75 * ROUNDS);
});
