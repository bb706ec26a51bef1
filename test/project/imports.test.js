// The direction of imports, as docs/internals/architecture.md gives it. Biome's noImportCycles rule forbids cycles.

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
  "formats",
  "operations",
  "index.ts",
  "core.ts",
  "convert.ts",
  "node",
  "cli",
  "workerd.ts",
  "core-workerd.ts",
];
const BINDINGS = join(ROOT, "bindings");
const layerOf = (file) => relative(BINDINGS, file).split(sep)[0].replace(/\.js$/, ".ts");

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

const isIn = (file, ...layers) => layers.includes(layerOf(file));
const targetOf = ({ file, path }) => relative(BINDINGS, join(dirname(file), path)).replaceAll(sep, "/");

test("only node/ and cli/ import from Node, and besides them only formats/ imports a package", () => {
  expect(offenders(({ file, path }) => path.startsWith("node:") && !isIn(file, "node", "cli"))).toEqual([]);
  expect(offenders(({ file, path }) => !path.startsWith(".") && !isIn(file, "formats", "node", "cli"))).toEqual([]);
});

test("cli/ imports only the public entries", () => {
  const isAllowed = (each) => /^(cli\/.*|index\.js|convert\.js|node\/index\.js)$/.test(targetOf(each));
  expect(offenders((each) => isIn(each.file, "cli") && each.path.startsWith(".") && !isAllowed(each))).toEqual([]);
});

test("outside kernel/, nothing imports a back end", () => {
  expect(offenders((each) => !isIn(each.file, "kernel") && /^kernel\/(js|wasm)\//.test(targetOf(each)))).toEqual([]);
});

test("batches do not import the readers of sources", () => {
  const readsSource = (each) => /^(source\/|dialect\.js|item\.js)/.test(targetOf(each));
  expect(offenders((each) => isIn(each.file, "batch", "columns", "records") && readsSource(each))).toEqual([]);
});

test("the main entry reaches no format, no operation, nothing of Node, and no package", () => {
  const reached = new Set([join(BINDINGS, "index.ts")]);
  const packages = new Set();
  for (const next of reached) {
    for (const { path } of imports.filter(({ file }) => file === next)) {
      if (path.startsWith(".")) reached.add(join(dirname(next), path).replace(/\.js$/, ".ts"));
      else packages.add(path);
    }
  }
  expect(reached.size).toBeGreaterThan(100);
  expect([...reached].filter((file) => isIn(file, "formats", "operations", "node", "cli"))).toEqual([]);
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
