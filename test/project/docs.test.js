import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { dialect, FigurativeError, item } from "../../bindings/index.ts";
import { CLI, filled, hex, ROOT, run, scratchFolder } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll(sep, "/")}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (language) =>
  PAGES.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code], index) => [
      page,
      index + 1,
      code,
    ]),
  );

const folder = scratchFolder();
cpSync(join(ROOT, "examples"), folder.file("examples"), { recursive: true });
mkdirSync(folder.file("node_modules/bin"), { recursive: true });
symlinkSync(ROOT, folder.file("node_modules/figurative"), "junction");

const ENTRIES = ["figurative", "figurative/node", "figurative/convert"];
const MAIN_EXPORTS = `dialect item compareBytes parseLayout loadLayout allocate wrap readBatches writeBatches readLayout
  threadPool decode encode recode readRecords inspect decodeFile encodeFile recodeFile scanFile selectFile fillFile
  sortFile initFile inspectFile`.split(/\s+/);

/** The `@example` of each function. It may use any export, and runs in the folder of the examples. */
const examples = readdirSync(join(ROOT, "bindings"), { recursive: true })
  .filter((name) => name.endsWith(".ts") && !name.includes("generated"))
  .flatMap((name) => [
    ...read(`bindings/${name}`).matchAll(/^ \* @example\n((?: \*.*\n)+?) \*\/\nexport (?:async )?function\*? (\w+)/gm),
  ])
  .map(([, code, name]) => [name, code.replace(/^ \* ?/gm, "")]);

/** Runs each as a module of its own, in order and in one process. "expression; // => value" is checked. */
function errorsOf(samples, cwd, prelude = "") {
  const files = samples.map((code, index) => {
    const checked = code.replace(/^(\s*)(.*); +\/\/ => (.*)$/gm, "$1assert.deepStrictEqual($2, $3);");
    folder.write(`sample-${index}.mjs`, `import assert from "node:assert";\n${checked}`);
    return `./sample-${index}.mjs`;
  });
  const runner = `${prelude}
    const errors = [];
    for (const file of ${JSON.stringify(files)}) errors.push(await import(file).then(() => "", (error) => error.stack));
    console.log("\\n" + JSON.stringify(errors));`;
  const { stdout, stderr } = run(process.execPath, [folder.write("samples.mjs", runner)], { cwd });
  expect(stderr).toBe("");
  return JSON.parse(stdout.trimEnd().split("\n").at(-1));
}

describe("the samples of the manual", () => {
  const blocks = blocksOf("js");
  let errors;
  beforeAll(() => {
    errors = errorsOf(
      blocks.map(([, , code]) => code),
      folder.path,
    );
  });
  test.each(blocks.map(([page, number], index) => [page, number, index]))("%s: sample %i runs", (_, __, index) =>
    expect(errors[index]).toBe(""),
  );
});

test("the main exports each have an example, which runs", () => {
  expect(MAIN_EXPORTS.filter((name) => !examples.some(([of]) => of === name))).toEqual([]);
  const prelude = `for (const entry of ${JSON.stringify(ENTRIES)}) Object.assign(globalThis, await import(entry));`;
  const errors = errorsOf(
    examples.map(([, code]) => code),
    folder.file("examples"),
    prelude,
  );
  expect(errors.flatMap((error, index) => (error ? [`${examples[index][0]}: ${error}`] : []))).toEqual([]);
});

describeWith("Linux", "the shell samples", () => {
  chmodSync(
    folder.write("node_modules/bin/figurative", `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`),
    0o755,
  );
  const env = { ...process.env, PATH: `${folder.file("node_modules/bin")}:${process.env.PATH}` };

  test.each(blocksOf("console"))("%s: transcript %i prints what it shows", (_, __, transcript) => {
    for (const [, command, output] of transcript.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
      const result = run("bash", ["-c", `{ ${command}; } 2>&1`], { cwd: folder.path, env });
      expect(result.stdout, command).toBe(output);
    }
  });
});

test("every link within the project leads somewhere", () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, path]) => join(ROOT, dirname(page), path)),
  );
  expect([links.length > 10, links.filter((path) => !existsSync(path))]).toEqual([true, []]);
});

test("a link to a heading leads to one", () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#]*)#([^)]+)\)/g)]
      .filter(([, path, anchor]) => !anchorsOf(path ? join(dirname(page), path) : page).includes(anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the manual has at most 26,000 words", () => {
  expect(PAGES.flatMap((page) => read(page).split(/\s+/)).length).toBeLessThanOrEqual(26_000);
});

test("the README lists every page", () => {
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test("the table of constants is what the code does", () => {
  const rows = read("docs/reference/constants.md")
    .split("\n")
    .filter((line) => /^\| (`|Item)/.test(line))
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  const [[, , ...constants], ...cases] = rows.map((cells) => cells.map((cell) => cell.replace(/[`†]/g, "").trim()));
  expect(cases.length).toBeGreaterThan(40);
  for (const [declaration, names, ...cells] of cases) {
    for (const name of names.split(", ")) {
      const results = constants.map((constant) => {
        try {
          return hex(filled(declaration, constant, dialect(name)));
        } catch (error) {
          return error instanceof FigurativeError && item(declaration, dialect(name)) ? "no" : error;
        }
      });
      expect(results, `${declaration} in ${name}`).toEqual(cells);
    }
  }
});
