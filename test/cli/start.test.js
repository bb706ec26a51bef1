// The command starts from V8's code cache, and is the same without it.

import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CLI, fromHex, ROOT, record, run, scratchFolder } from "../support/helpers.js";

const folder = scratchFolder();

test("a bundle shares its state with its parts, with a cache that is taken, rejected or missing", () => {
  const bundle = folder.write("bundle.cjs", 'exports.seen = []; exports.load = () => require("./part.cjs");');
  folder.write("part.cjs", 'require("./bundle.cjs").seen.push("part");');
  const [url, cache, launcher] = [bundle, folder.file("cache"), `${ROOT}/scripts/launcher.js`].map((path) =>
    JSON.stringify(pathToFileURL(path)),
  );
  const script = `import { writeFileSync } from "node:fs"; import { loadBundle } from ${launcher};
    const { exports, script } = loadBundle(new URL(${url}), new URL(${cache}));
    exports.load();
    console.log(exports.seen.join(), script?.cachedDataRejected);
    if (script) writeFileSync(new URL(${cache}), script.createCachedData());`;
  const started = () => run(process.execPath, [folder.write("start.mjs", script)]).stdout;
  expect(started()).toBe("part undefined\n");
  writeFileSync(folder.file("cache"), "of another version");
  expect([started(), started()]).toEqual(["part true\n", "part false\n"]);
});

test.each([[[]], [["--jitless"]], [["--enable-source-maps"]]])(
  "under %j, code pages and workers are found",
  (flags) => {
    const paths = [folder.write("r.cpy", record("K PIC X(4)")), folder.write("r.dat", fromHex("0E45620F"))];
    const words = ["decode", ...paths, "--codepage", "930", "--jobs", "2"];
    expect(run(process.execPath, [...flags, CLI, ...words])).toMatchObject({ status: 0, stdout: '{"K":"日"}\n' });
  },
);
