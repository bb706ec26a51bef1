// The direction of imports, as docs/architecture.md gives it. Biome's noImportCycles rule forbids cycles.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/helpers.js";

const LAYERS = [
  "errors.ts",
  "arguments.ts",
  "kernel",
  "encoding",
  "dialects",
  "items",
  "rules",
  "layout",
  "syntax",
  "source",
  "dialect.ts",
  "item.ts",
  "batch",
  "columns",
  "records",
  "framing",
  "operations",
  "convert.ts",
  "node",
  "cli",
  "index.ts",
  "core.ts",
  "workerd.ts",
  "core-workerd.ts",
];
const BINDINGS = join(ROOT, "bindings");
const layerOf = (file) =>
  relative(BINDINGS, file).split(sep)[0].replace(/\.js$/, ".ts").replace("formats", "operations");

const sources = readdirSync(BINDINGS, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => ({ name, file: join(BINDINGS, name), text: readFileSync(join(BINDINGS, name), "utf8") }));
const imports = sources.flatMap(({ name, file, text }) =>
  [...text.matchAll(/(?:^import|^export|^\}) ?[^"\n(=]*"([^"]+)";$|import\("([^"]+)"\)/gm)].map(
    ([, fixed, dynamic]) => ({ name, file, path: fixed ?? dynamic }),
  ),
);
const offenders = (isOffence) => imports.filter(isOffence).map(({ name, path }) => `${name} imports ${path}`);

test("a layer imports only from itself and from those before it", () => {
  expect(imports.length).toBeGreaterThan(400);
  expect(sources.filter(({ file }) => !LAYERS.includes(layerOf(file)))).toEqual([]);
  const rank = (file) => LAYERS.indexOf(layerOf(file));
  expect(offenders(({ file, path }) => path.startsWith(".") && rank(join(dirname(file), path)) > rank(file))).toEqual(
    [],
  );
});

test("only node/ and cli/ import from Node, and nothing below formats/ a package", () => {
  const outside = offenders(
    ({ file, path }) => !path.startsWith(".") && !["operations", "node", "cli"].includes(layerOf(file)),
  );
  expect(offenders(({ file, path }) => path.startsWith("node:") && layerOf(file) === "operations")).toEqual([]);
  expect(outside).toEqual([]);
});

test("batch/ does not import source/, nor cli/ kernel/", () => {
  const crosses = (from, to) => (each) =>
    each.path.startsWith(".") &&
    layerOf(each.file) === from &&
    to.includes(layerOf(join(dirname(each.file), each.path)));
  expect(offenders(crosses("batch", ["source", "dialect.ts", "item.ts"]))).toEqual([]);
  expect(offenders(crosses("cli", ["kernel"]))).toEqual([]);
});

test("the main entry reaches neither node/ nor convert/, and no package", () => {
  const reached = new Set([join(BINDINGS, "index.ts")]);
  const packages = new Set();
  for (const next of reached) {
    for (const { path } of imports.filter(({ file }) => file === next)) {
      if (path.startsWith(".")) reached.add(join(dirname(next), path).replace(/\.js$/, ".ts"));
      else packages.add(path);
    }
  }
  expect(reached.size).toBeGreaterThan(100);
  expect([...reached].filter((file) => ["node", "operations", "cli"].includes(layerOf(file)))).toEqual([]);
  expect([...packages]).toEqual([]);
});

test("every source file opens by saying what it is for", () => {
  const kernels = readdirSync(join(ROOT, "assembly"), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ name, text: readFileSync(join(ROOT, "assembly", name), "utf8") }));
  const bare = [...sources, ...kernels].filter(
    ({ name, text }) => !name.includes(".generated.") && !/^(#!.*\n)?\/\/ /.test(text),
  );
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test("no dialect is tested by name", () => {
  expect(
    sources
      .filter(({ text }) =>
        /dialect\.name\s*[!=]==|(?<!(recfm|Format\)|format\)) )[!=]== "(ibm|microfocus|hp|gnucobol|gnucobol-ibm)"/.test(
          text,
        ),
      )
      .map(({ name }) => name),
  ).toEqual([]);
});
