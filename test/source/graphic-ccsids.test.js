// A graphic field's own CCSID, in DDS and in RPG.

import { expect, test } from "vitest";
import "../../bindings/encoding/tables/930.ts";
import "../../bindings/encoding/tables/937.ts";
import { dialect, item, parseLayout, wrap } from "../../bindings/index.ts";
import { cliProcess, errorOf, filled, fromHex, hex, ROOT, rpg, run, scratchFolder } from "../support/helpers.js";

const folder = scratchFolder();
const JAPANESE = dialect("rpg", { codePage: "930" });
const dds = (fileKeyword, keyword) =>
  [
    `     A${" ".repeat(38)}${fileKeyword}`,
    "     A          R REC",
    `     A            F              2G         ${keyword}`,
  ].join("\n");

test.each([
  [dds("", "CCSID(835)"), JAPANESE, "4CC94D7B"],
  [dds("", "CCSID(300)"), rpg, "45624566"],
  [dds("CCSID(937)", ""), JAPANESE, "4CC94D7B"],
  [dds("CCSID(5026)", ""), rpg, "45624566"],
  ["**free\ndcl-s f graph(2) ccsid(300);", rpg, "45624566"],
  ["**free\ndcl-s f vargraph(2) ccsid(835);", JAPANESE, "00024CC94D7B"],
  ["**free\nctl-opt ccsid(*graph : 835);\ndcl-s f graph(2);", JAPANESE, "4CC94D7B"],
  ["**free\ndcl-s f graph(2) ccsid(*hex);", JAPANESE, "45624566"],
])("case %# is read and written in its own characters", (source, rules, bytes) => {
  const batch = wrap(parseLayout(source, rules), fromHex(bytes));
  expect(Object.values(batch.readRecord(0))).toEqual(["日本"]);
  batch.bytes.fill(0);
  batch.write(0, "F", "日本");
  expect(hex(batch.bytes)).toBe(bytes);
});

test("an unknown CCSID takes constants, and is named for text", () => {
  expect(hex(filled("graph(1) ccsid(951)", "*BLANKS", JAPANESE))).toBe("4040");
  expect(errorOf(() => item("graph(1) ccsid(951)", JAPANESE).read(fromHex("4562"), 0)).message).toMatch("CCSID 951");
});

test("a page that is not loaded is needed only for text, and a command loads it", () => {
  const script = `import { dialect, item } from "figurative";
    const field = item("graph(1) ccsid(835)", dialect("rpg"));
    console.log(field.read(Uint8Array.of(0x40, 0x40), 0));
    field.read(Uint8Array.of(0x4c, 0xc9), 0);`;
  const { stdout, stderr } = run(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT });
  expect([stdout, stderr]).toEqual(["\u3000\n", expect.stringMatching('import "figurative/codepages/937"')]);
  const source = folder.write("f.rpgle", "**free\ndcl-s f graph(2) ccsid(835);");
  expect(cliProcess(["decode", source, folder.write("f.dat", fromHex("4CC94D7B")), "--format", "csv"]).stdout).toMatch(
    "日本",
  );
});
