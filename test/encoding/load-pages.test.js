// The command line finds the code pages that it needs, and the library says which import is missing.

import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { PAGE_IMPORTS } from "../../bindings/encoding/tables/imports.ts";
import { ddsField, ddsFormat, ddsKeywords, lines } from "../source/rpg/specs.js";
import { cliProcess, ROOT, run, scratchFolder } from "../support/helpers.js";

const folder = scratchFolder();

test("the library names the import that a page needs", () => {
  const script = `import { dialect } from "figurative";
    try { dialect("ibm", { codePage: "IBM-870" }); } catch (error) { console.log(error.message); }
    await import("figurative/codepages/870");
    console.log(dialect("ibm", { codePage: 870 }).codePage);`;
  expect(run(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT }).stdout).toBe(
    'code page 870 is not loaded; add: import "figurative/codepages/870" [code-page-not-loaded]\n870\n',
  );
});

test("a command runs without the pages that it does not need", () => {
  const isNeeded = (path) => !/(codepages|program).\d/.test(path) || /\b(1390|300|16684)\b[^/\\]*$/.test(path);
  cpSync(join(ROOT, "dist"), folder.file("dist"), { recursive: true, filter: isNeeded });
  for (const name of ["package.json", "node_modules"]) symlinkSync(join(ROOT, name), folder.file(name));
  const source = folder.write("kana.cpy", "01 R PIC X(4) VALUE 'あ'.");
  const init = (name) =>
    run(process.execPath, [folder.file("dist/cli.js"), "init", source, "--hex", "--codepage", name]);
  expect([init("1390").stdout, init("1399").stdout]).toEqual(["0E44810F\n", ""]);
});

test("every such page can be imported from the package", () => {
  const names = [...Object.keys(PAGE_IMPORTS), "5026", "5035"];
  const modules = readdirSync(join(ROOT, "dist/codepages")).filter((name) => name.endsWith(".js"));
  expect(modules.sort()).toEqual(names.map((name) => `${name}.js`).sort());
});

test("a command loads the page of a flag, and of the layout saved with it", () => {
  const source = folder.write("r.cpy", "01 R PIC X(4) VALUE 'Łódź'.");
  const saved = folder.write("r.json", cliProcess(["layout", source, "--codepage", "IBM-870", "--json"]).stdout);
  expect(cliProcess(["init", saved, "--hex"]).stdout).toBe("BACE84B7\n");
});

test("a command loads each page that DDS names", () => {
  const fields = [ddsField("J", "4O", "DFT('あ')"), ddsField("R", "1A", "CCSID(1025) DFT('М')")];
  const source = folder.write("f.pf", lines(ddsKeywords("CCSID(5026)"), ddsFormat("F"), ...fields));
  expect(cliProcess(["init", source, "--hex"]).stdout).toBe("0E44810FCF\n");
});

test("a record after the first is not left out for want of its page", () => {
  const source = folder.write("two.rpgle", "**FREE\ndcl-s a ind; dcl-s b char(1) ccsid(875);");
  const { stdout, stderr } = cliProcess(["layout", source, "--json"]);
  expect([JSON.parse(stdout).records.map(({ name }) => name), stderr]).toEqual([["a", "b"], ""]);
});

test("--codepage-table is carried by the saved layout", () => {
  const table = folder.write("own.json", JSON.stringify(codePage("037").characters.replace("$", "₹")));
  const source = folder.write("own.cpy", "01 R PIC XX VALUE '₹'.");
  const saved = folder.write("saved.json", cliProcess(["layout", source, "--codepage-table", table, "--json"]).stdout);
  expect(cliProcess(["init", saved, "--hex"]).stdout).toBe("5B40\n");
});
