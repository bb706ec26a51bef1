// What is released is kept for good. A change to surface.txt may add to it, and must take nothing away.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { allocate, dialect, loadLayout, parseLayout, wrap } from "../../bindings/index.ts";
import { cli, errorOf, hex, ROOT, scratchFolder } from "../support/helpers.js";

const folder = scratchFolder();
const fixture = (name) => join(ROOT, "test/fixtures", name);

/** The declaration of every export, and of every type of ours that one of them mentions, without comments. */
function declarations() {
  const entries = ["index.d.ts", "node/index.d.ts", "convert.d.ts", "core.d.ts"].map((name) =>
    join(ROOT, "dist/types", name),
  );
  const program = ts.createProgram(entries, {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const printed = new Map();
  const undocumented = [];
  const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const add = (symbol) => {
    for (const node of symbol.declarations ?? []) {
      const isOurs =
        node.getSourceFile().fileName.includes("dist/types") &&
        ts.isSourceFile(ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent);
      if (!isOurs || printed.has(node)) continue;
      printed.set(
        node,
        printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^export (declare )?/, ""),
      );
      const visit = (child) => {
        const found = ts.isIdentifier(child) && checker.getSymbolAtLocation(child);
        if (found) add(targetOf(found));
        ts.forEachChild(child, visit);
      };
      visit(node);
    }
  };
  const names = entries.map((entry) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
    for (const symbol of exported) {
      add(targetOf(symbol));
      if (targetOf(symbol).getDocumentationComment(checker).length === 0) undocumented.push(symbol.name);
    }
    return `exports: ${exported
      .map(({ name }) => name)
      .sort()
      .join(" ")}`;
  });
  return { text: [...names, ...[...printed.values()].sort()].join("\n"), undocumented };
}

const keys = (value) => Object.keys(value).sort().join(" ");

/** The keys of what the commands that read or write data files print. */
function summaries() {
  const [book, data, rows, out] = [fixture("order.cpy"), ...["in.dat", "rows.jsonl", "out.dat"].map(folder.file)];
  const json = (command, ...words) => JSON.parse(cli([command, book, ...words, "--json"]).stdout);
  const type = ["--type", "ORDER-RECORD WHEN ORD-OPEN"];
  cli(["init", book, "--out", data]);
  const repair = json("fill", data, "--repair", "--out", out);
  const scan = json("scan", data, ...type);
  return [
    `decode --type --json: ${keys(json("decode", data, ...type, "--out", rows))}`,
    `encode --type --json: ${keys(json("encode", rows, ...type, "--out", out))}`,
    `recode --json: ${keys(json("recode", data, "--to-codepage", "500", "--first-holds", "--out", out))}`,
    `fill --repair --json: ${keys(repair)}; field: ${keys(repair.fields[0])}; skipped: ${keys(repair.skipped[0])}`,
    `inspect --json: ${keys(json("inspect", data))}`,
    `scan --type --json: ${keys(scan)}; type: ${keys(scan.types[0])}`,
  ];
}

function commandLine() {
  const flags = [
    "init",
    "layout",
    "scan",
    "select",
    "fill",
    "sort",
    "split",
    "decode",
    "encode",
    "recode",
    "inspect",
  ].map(
    (command) =>
      `${command}: ${cli([command, "--help"])
        .stdout.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm)
        .sort()
        .join(" ")}`,
  );
  const layout = JSON.parse(cli(["layout", fixture("order.cpy"), "--json"]).stdout);
  const scan = JSON.parse(
    cli(["scan", fixture("order.cpy"), "-", "--json"], { input: Buffer.alloc(layout.records[0].length) }).stdout,
  );
  return [
    ...flags,
    `layout --json: ${keys(layout)}; record: ${keys(layout.records[0])}`,
    `scan --json: ${keys(scan)}; field: ${keys(scan.fields[0])}; firstInvalid: ${keys(scan.fields[0].firstInvalid)}`,
    ...summaries(),
  ].join("\n");
}

test("the exports, their types, the flags and the JSON keys are as released", async () => {
  const { text, undocumented } = declarations();
  expect(undocumented).toEqual([]);
  await expect(`${commandLine()}\n${text}\n`).toMatchFileSnapshot("surface.txt");
});

// Never regenerate these files: every later release must open them as they are.
test.each([
  [
    "layout-v1-cobol.json",
    "F0F0F0F0F1F7D5C38186514096998485996B",
    "ORD-OPEN AND ORD-TOTAL = -1.5 AND ORD-PRICE(2) = ' $0.00'",
  ],
  ["layout-v1-rpg.json", "000AC38186514096998485994040F2F94BF0F2", "placed = d'2024-02-29' and line(2).price = 1.5"],
])("%s opens whole", (name, start, condition) => {
  const saved = readFileSync(fixture(name), "utf8");
  const layout = loadLayout(saved);
  expect(layout).toEqual(JSON.parse(saved));
  const batch = allocate(layout, 1);
  batch.initialize();
  expect([hex(batch.bytes).slice(0, start.length), batch.countWhere(condition)]).toEqual([start, 1]);
});

test("a layout is plain data, and a hand-made one works", () => {
  const layout = parseLayout(readFileSync(fixture("order.cpy")), dialect("ibm", { alphabet: '"Z" THRU "A"' }));
  expect([loadLayout(JSON.stringify(layout)), structuredClone(layout)]).toStrictEqual([layout, layout]);
  const own = {
    version: 1,
    name: "r",
    length: 3,
    dialect: { name: "ibm" },
    fields: [{ name: "an amount", offset: 1, length: 2, type: "packed", signed: true }],
  };
  const batch = wrap(own, new Uint8Array(3));
  batch.fill("an amount", "-5");
  expect(hex(batch.bytes)).toBe("00005D");
});

test.each([
  ["a later version", (layout) => Object.assign(layout, { version: 3 }), /format version 3/],
  ["a field outside the record", (layout) => Object.assign(layout.fields[1], { offset: 999 }), /does not lie within/],
  ["a parent that comes later", (layout) => Object.assign(layout.fields[1], { parent: 5 }), /does not come before/],
  ["a length that its digits do not give", (layout) => Object.assign(layout.fields[1], { digits: 5 }), /takes 5 bytes/],
  ["a VALUE that does not fit", (layout) => Object.assign(layout.fields[1].value, { text: "1234567" }), /does not fit/],
  [
    "a counter that is text",
    (layout) => Object.assign(layout.fields[7].occurs, { dependingOn: 2 }),
    /not an integer item/,
  ],
  ["an unknown key", (layout) => Object.assign(layout.fields[2], { justify: true }), /did you mean justified/],
  ["no dialect", (layout) => Object.assign(layout, { dialect: undefined }), /dialect is missing/],
])("a saved layout with %s is refused", (_, damage, message) => {
  const layout = JSON.parse(readFileSync(fixture("layout-v1-cobol.json"), "utf8"));
  damage(layout);
  expect(errorOf(() => allocate(layout, 1))).toMatchObject({
    code: "INVALID_LAYOUT",
    message: expect.stringMatching(message),
  });
});
