// Every cell is stored so that `decode` gives it back, or is counted in a warning, or is refused.
//
// The exceptions are in `isSame`: padding, the editing of text, and the rounding of a float.

import { expect, test } from "vitest";
import { FigurativeError, parseLayout } from "../../../bindings/index.ts";
import { allNodes, samples } from "../../support/generator.js";
import { BACKENDS } from "../../support/helpers.js";
import { decoded, exactJsonLines } from "../decode/helpers.js";
import { encoded } from "./helpers.js";

const STRAYS = [
  "0",
  "1",
  "-1",
  "0.5",
  "99999999999",
  "1e2",
  "A",
  "a b",
  "é",
  "日本",
  "true",
  "2024-02-29",
  "13:05:00",
  " ",
];
const NUMBER = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** One spelling for each number. */
function canonical(text) {
  const [, sign, whole, fraction, exponent = 0] = NUMBER.exec(text.trim()) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, "");
  const kept = digits.replace(/0+$/, "");
  return kept
    ? `${sign === "-" ? "-" : ""}${kept}e${Number(exponent) - fraction.length + digits.length - kept.length}`
    : "0";
}

function isSame(given, back, { type, justified, picture, length }) {
  const unpadded = (text) => (justified ? text.trimStart() : text).replace(/[ \u3000\0]+$/, "");
  if (back === null) return unpadded(given).trim() === "";
  if (type === "indicator") return back === /^(true|1)$/.test(given.trim());
  if (/float/.test(type)) {
    const digits =
      type === "float"
        ? 7
        : picture
            .split("E")[0]
            .replace(/9\((\d+)\)/g, (_, count) => "9".repeat(count))
            .split("9").length - 1;
    // The least floats have fewer digits, but none may become zero.
    const step = type !== "float" || Number(back) === 0 ? 0 : length === 4 ? 2 ** -149 : Number.MIN_VALUE;
    return Math.abs(Number(given) - Number(back)) <= 10 ** (1 - digits) * Math.abs(Number(given)) + step;
  }
  const shortest = (text) => text.replace(/(\.\d*?)0+$/, "$1").replace(/(T00:00:00)?\.?$/, "");
  if (/^(date|time)/.test(type)) return shortest(back) === shortest(given.trim());
  if (/^(zoned|packed|binary|index|numeric-edited)$/.test(type)) return canonical(given) === canonical(back);
  if (type === "pointer") return given.toUpperCase() === back;
  if (/[B0/]/.test(picture?.replace(/\(\d+\)/g, "") ?? ""))
    return given.replace(/[ \u30000/]/g, "") === back.replace(/[ \u30000/]/g, "");
  return unpadded(given) === unpadded(back);
}

/** Each record's cells by name, as the text that `decode` gives for each by itself. */
async function rowsOf(sample) {
  const names = [...new Set(sample.cells.flat().map(({ name }) => name))];
  const { text } = await decoded(sample.layout, sample.bytes, { fields: names, onInvalid: "null", force: true });
  const values = exactJsonLines(text).map(Object.values);
  return sample.cells.map((cells, row) =>
    cells.flatMap(({ name }) => {
      const value = values[row][names.indexOf(name)];
      return value === null ? [] : [[name, String(value)]];
    }),
  );
}

/** A third of the rows get a cell that is longer, or another field's, or that only another row has. */
function disturbed(rows, random) {
  const all = rows.flat();
  return rows.map((cells) => {
    const row = new Map(cells);
    if (all.length === 0 || random(3) > 0) return row;
    const [name, text] = random.pick(all);
    return row.set(name, random.pick([text, text, `${text}1`, `-${text}`, random.pick(all)[1], random.pick(STRAYS)]));
  });
}

/** The head of the input, and each row's text. */
function textsOf(rows, names, format) {
  if (format === "jsonl") return { head: "", lines: rows.map((row) => JSON.stringify(Object.fromEntries(row))) };
  const lineOf = (cells) => cells.map((text) => (text === undefined ? "" : `"${text.replaceAll('"', '""')}"`)).join();
  return { head: `${lineOf(names)}\n`, lines: rows.map((row) => lineOf(names.map((name) => row.get(name)))) };
}

/** The layout gets a length field in front, which ends some records early. */
function withLengthField({ source, rules, random }, rows) {
  const layout = parseLayout(source.replace("01 R.", "01 R.\n10 LEN PIC 9(8)."), rules, { format: "free" });
  for (const row of rows) if (random(3) === 0) row.set("LEN", String(8 + random(layout.length - 7)));
  return { layout, framing: { lengthField: "LEN" } };
}

test("each cell comes back, or is counted, or is refused", { timeout: 3_600_000 }, async () => {
  const seen = { same: 0, counted: 0, refused: 0 };
  const silent = [];
  for (const sample of samples(900, { variableTables: true, overlays: true, fillers: true })) {
    const { random, seed, label } = sample;
    const rows = disturbed(await rowsOf(sample), random).filter((row) => row.size > 0);
    if (rows.length === 0) continue;
    const isCut = sample.rules.name !== "rpg" && random(3) === 0;
    const { layout, framing } = isCut
      ? withLengthField(sample, rows)
      : { layout: sample.layout, framing: { recfm: random.pick(["f", "v"]) } };
    const format = random.pick(["csv", "jsonl"]);
    const options = { ...framing, format, backend: BACKENDS[seed % 2], formulaGuard: false, decimalMark: "point" };
    const fields = [...new Set(rows.flatMap((row) => [...row.keys()]))];
    const { head, lines } = textsOf(rows, fields, format);
    const run = (onInvalid) => encoded(layout, head + lines.join("\n"), { ...options, onInvalid });
    const sifted = await run("reject");
    const refused = new Set(sifted.rejects.map(({ text }) => text));
    const runs = [[rows.filter((_, at) => !refused.has(lines[at])), sifted]];
    seen.refused += sifted.rejects.length;
    const lenient = await run(random.pick(["cut", "null"])).catch((error) => error);
    if (lenient instanceof Error) expect(lenient, label).toBeInstanceOf(FigurativeError);
    else runs.push([rows, lenient]);
    const items = new Map(allNodes(sample.nodes).map(({ name, item }) => [name, item]));
    for (const [given, { bytes, summary }] of runs) {
      expect(summary.written, label).toBe(given.length);
      const { text } = await decoded(layout, bytes, { ...framing, fields, onInvalid: "null", force: true });
      const back = exactJsonLines(text).map(Object.values);
      const lost = new Map();
      for (const [at, row] of given.entries()) {
        for (const [name, cell] of row) {
          const [item, value] = [name.replace(/\(.*/, ""), back[at][fields.indexOf(name)]];
          const descriptor = items.get(item)?.descriptor ?? { type: "zoned" };
          const isNull =
            cell.trim() === "" && /zoned|packed|binary|index|numeric|float|date|time|indicator/.test(descriptor.type);
          if (isNull || isSame(cell, value, descriptor)) seen.same++;
          else
            lost.set(item, [
              ...(lost.get(item) ?? []),
              `${JSON.stringify([...row])}: ${name} came back as ${JSON.stringify(value)}`,
            ]);
        }
      }
      for (const [item, cells] of lost) {
        const counted = summary.warnings.reduce(
          (sum, warning) => sum + (warning.item === item ? (warning.count ?? 0) : 0),
          0,
        );
        if (cells.length > counted) silent.push(`${cells[0]}\n${label}${JSON.stringify([options, summary.warnings])}`);
        seen.counted += cells.length;
      }
    }
  }
  expect(silent.slice(0, 40).join("\n")).toBe("");
  expect(Math.min(seen.same / 100, seen.counted, seen.refused)).toBeGreaterThan(10);
});
