// What a user's bundler keeps of the package, and that the entries share their state.

import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { ROOT, run, scratchFolder } from "../support/helpers.js";

const folder = scratchFolder();
mkdirSync(folder.file("node_modules"));
symlinkSync(ROOT, folder.file("node_modules/figurative"), "junction");

const BUNDLERS = {
  async vite(entry) {
    const build = { write: false, target: "es2022", rollupOptions: { input: entry } };
    return (await vite.build({ configFile: false, logLevel: "silent", root: folder.path, build })).output[0].code;
  },
  async esbuild(entry) {
    const options = { entryPoints: [entry], bundle: true, minify: true, format: "esm", write: false };
    return (await esbuild.build(options)).outputFiles[0].text;
  },
};
const LAYOUT = JSON.stringify(readFileSync(join(ROOT, "test/fixtures/layout-v1-cobol.json"), "utf8"));
const printed = (code) => {
  const { stdout, stderr } = run(process.execPath, [folder.write("program.mjs", code)]);
  return stdout.trim() || stderr;
};

describe.each(Object.entries(BUNDLERS))("a bundle made by %s", (_, bundler) => {
  const bundle = (code) => bundler(folder.write("entry.js", code));
  const keeping = (names, entry) => bundle(`import { ${names} } from "${entry}"; globalThis.kept = { ${names} };`);

  test("of the core has at most 70 KB gzipped, and runs on its kernels", async () => {
    const code = await keeping("allocate, wrap, loadLayout", "figurative/core");
    expect(gzipSync(code).length).toBeLessThanOrEqual(70_000);
    const job = `{ const batch = kept.allocate(kept.loadLayout(${LAYOUT}), 100, { backend: "simd" });
      batch.initialize();
      console.log(batch.countWhere("ORD-TOTAL = -1.5")); }`;
    expect(printed(`${code};${job}`)).toBe("100");
  });

  test.each(["figurative", "figurative/core"])("of one constant of %s holds little else", async (entry) => {
    expect((await keeping("SPACES", entry)).length).toBeLessThan(2000);
  });

  test("of descriptors and batches leaves out the readers and the mixed pages", async () => {
    const code = await keeping("allocate, compareBytes, dialect, item, loadLayout, wrap", "figurative");
    const marks = ["WebAssembly.Module", "END-EXEC", 'SPECIAL-NAMES"', "LIKEDS", "REFFLD", "readOnly"];
    expect(marks.filter((mark) => code.includes(mark))).toEqual(["WebAssembly.Module"]);
  });

  test("keeps a code page that is imported only to be registered", async () => {
    const code = await bundle(`import "figurative/codepages/5026";
      import { dialect, item } from "figurative";
      const bytes = new Uint8Array(4);
      item("PIC X(4)", dialect("ibm", { codePage: "5026" })).fill(bytes, 0, "'あ'");
      console.log(bytes.join());`);
    expect(printed(code)).toBe([0x0e, 0x44, 0x81, 0x0f].join());
  });
});

test("the core has the main entry's own layouts, dialects and errors, and only the methods that fill and compare", () => {
  const answer = printed(`import * as core from "figurative/core";
    import * as main from "figurative";
    const layout = main.parseLayout("01 R. 05 A PIC XX VALUE 'ab'.", core.dialect("ibm"));
    const [small, full] = [core.allocate(layout, 3), main.allocate(layout, 3)];
    small.slice(1).initialize();
    let error;
    try { small.fill("B", core.SPACES); } catch (caught) { error = caught; }
    console.log(JSON.stringify({
      own: Object.keys(core).filter((name) => core[name] !== main[name]),
      read: main.wrap(layout, small.bytes).read(2, "A"),
      selected: full.countWhere(small.where("A = 'ab'")),
      isOurError: error instanceof main.FigurativeError,
      methods: ["classify", "move", "readColumns"].map((name) => name in small.slice(1)),
    }));`);
  expect(JSON.parse(answer)).toEqual({
    own: ["allocate", "wrap"],
    read: "ab",
    selected: 2,
    isOurError: true,
    methods: [true, false, false],
  });
});
