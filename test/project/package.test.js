import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tableFromIPC } from "apache-arrow";
import { beforeAll, expect, test } from "vitest";
import { ROOT, run, scratchFolder } from "../support/helpers.js";
import { CORPUS, describeWith } from "../support/needs.js";

const folder = scratchFolder();

function succeed(cwd, command, ...args) {
  const { status, stdout, stderr } = run(command, args, { cwd });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

const MAIN_JOB = `const batch = allocate(readLayout("r.cpy", dialect("ibm", { codePage: "930" })), 2);
batch.initialize();
console.log(batch.backend, batch.read(1, "R"));`;
const IMPORTS =
  'import "figurative/codepages/930";\nimport { allocate, dialect } from "figurative";\nimport { readLayout } from "figurative/node";\n';
const REQUIRES = IMPORTS.replace(/import (".*");/, "require($1);").replace(
  /import (\{.*\}) from (".*");/g,
  "const $1 = require($2);",
);

/** The workers' script and the Arrow library are found from where the package lies. */
function expectToDecode(project) {
  const [book, data] = ["cobol/CVTRA06Y.cpy", "data/AWS.M2.CARDDEMO.DALYTRAN.PS"].map((name) =>
    join(CORPUS, "carddemo", name),
  );
  const words = ["figurative", "decode", book, data, "--jobs", "2"];
  const ids = [
    ...execFileSync("iconv", ["-f", "IBM037", "-t", "UTF-8", data], { encoding: "utf8" }).matchAll(/(.{16}).{334}/gs),
  ].map(([, id]) => id);
  const lines = succeed(project, "npx", ...words)
    .trimEnd()
    .split("\n");
  expect([ids.length, lines.map((line) => JSON.parse(line)["DALYTRAN-ID"])]).toEqual([300, ids]);
  succeed(project, "npx", ...words, "--out", "t.arrow");
  expect([...tableFromIPC(readFileSync(join(project, "t.arrow"))).getChild("DALYTRAN-ID")]).toEqual(ids);
  expect(run("npx", [...words, "--out", "t.parquet"], { cwd: project })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm install parquet-wasm"),
  });
}

const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

/** The converter in TypeScript is compiled strictly against the installed types, and run. */
function expectTypedExample(project) {
  const examples = join(project, "node_modules/figurative/examples");
  const core = 'import * as core from "figurative/core";\nexport const make = core.allocate;\n';
  writeFileSync(join(project, "convert.mts"), core + readFileSync(join(examples, "convert-accounts.ts"), "utf8"));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  succeed(project, process.execPath, TSC, "--strict", "--module", "nodenext", ...types, "convert.mts");
  const book = join(examples, "account.cpy");
  succeed(project, "npx", "figurative", "encode", book, join(examples, "accounts.csv"), "--out", "a.dat");
  expect(succeed(project, process.execPath, "convert.mjs", book, "a.dat", "a.csv")).toMatch(
    /^3 written, 0 rejected\nthe busiest active account is A-1001\n$/,
  );
}

describeWith("FIGURATIVE_TEST_ALL=1", "the package, installed with npm in an empty folder", () => {
  const checkout = folder.file("checkout");

  // A copy of the working tree, since packing rebuilds dist/, which other tests are using.
  beforeAll(() => {
    mkdirSync(checkout);
    succeed(
      ROOT,
      "bash",
      "-c",
      'git ls-files -co --exclude-standard -z | tar --null -T - -c | tar -x -C "$0"',
      checkout,
    );
    succeed(
      checkout,
      "bash",
      "-c",
      "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm copy",
    );
    succeed(checkout, "npm", "ci", "--ignore-scripts");
    succeed(checkout, "npm", "pack");
  });

  test("publint has nothing to say", () => expect(succeed(checkout, "npx", "publint", "--strict")).toMatch("All good"));

  const { name, version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  test.each([
    ["a tarball", join(checkout, `${name}-${version}.tgz`)],
    ["a git URL", `git+${pathToFileURL(checkout)}`],
  ])("from %s: the library, the command and the types", (title, specifier) => {
    const project = folder.file(title.replaceAll(" ", "-"));
    mkdirSync(project);
    const files = {
      "package.json": "{}",
      "r.cpy": "01 R PIC X(5) VALUE 'あA'.",
      "main.mjs": IMPORTS + MAIN_JOB,
      "main.cjs": REQUIRES + MAIN_JOB,
      "typed.mts": `${IMPORTS}${MAIN_JOB}\n// @ts-expect-error\nbatch.compare(1);`,
    };
    for (const [file, content] of Object.entries(files)) writeFileSync(join(project, file), content);
    succeed(project, "npm", "install", specifier);
    for (const script of ["main.mjs", "main.cjs"])
      expect(succeed(project, process.execPath, script)).toBe("simd あA\n");
    expect(succeed(project, "npx", "figurative", "init", "r.cpy", "--codepage", "930", "--hex")).toBe("0E44810FC1\n");
    expectToDecode(project);
    expectTypedExample(project);
    for (const [module, resolution] of [
      ["nodenext", "nodenext"],
      ["preserve", "bundler"],
    ]) {
      const flags = [
        "--noEmit",
        "--strict",
        "--target",
        "es2022",
        "--module",
        module,
        "--moduleResolution",
        resolution,
      ];
      expect(succeed(project, process.execPath, TSC, ...flags, "typed.mts")).toBe("");
    }
  });
});
