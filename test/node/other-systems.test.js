// What only other systems do to files, with stand-ins for their errors.

import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CLI, cliProcess, record, run, scratchFolder } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const folder = scratchFolder();
const source = folder.write("r.cpy", record("K PIC XX VALUE 'ab'"));

/** Runs the command with some functions of `fs` replaced. `patch` is given the module and its real functions. */
function withStandIn(patch, ...words) {
  const script = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    (${patch})(fs, { ...fs }); syncBuiltinESMExports();`;
  const standIn = pathToFileURL(folder.write("stand-in.mjs", script)).href;
  return run(process.execPath, ["--import", standIn, CLI, ...words, "--codepage", "latin1"]);
}

const failingRename = (code, times) => `(fs, real) => {
  let left = ${times};
  fs.renameSync = (...paths) => {
    if (left-- > 0) throw Object.assign(new Error("held"), { code: "${code}", syscall: "rename" });
    real.renameSync(...paths);
  };
}`;

test("a rename that a virus scanner delays is tried again", () => {
  const out = folder.file("delayed.dat");
  expect(withStandIn(failingRename("EPERM", 3), "init", source, "--out", out)).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(out, "latin1")).toBe("ab");
});

test("a finished output that cannot be renamed is kept, and named", () => {
  const { status, stderr } = withStandIn(failingRename("EIO", 99), "init", source, "--out", folder.file("held.dat"));
  const [, kept] = /the finished output is kept as (.*)\n/.exec(stderr);
  expect([status, readFileSync(kept, "latin1")]).toEqual([2, "ab"]);
});

test("two outputs whose names differ in case are one file where the folder ignores case", () => {
  const ignoringCase = `(fs, real) => {
    fs.existsSync = (path) => real.existsSync(path.replace(/[^/\\\\]*$/, (name) => name.toLowerCase()));
  }`;
  const words = ["decode", source, folder.write("in.dat", "ab"), "--on-invalid", "reject"];
  const outputs = ["--out", folder.file("A.csv"), "--rejects", folder.file("a.csv")];
  expect(withStandIn(ignoringCase, ...words, ...outputs).stderr).toMatch("two of the outputs are this one file");
  expect(readdirSync(folder.path).filter((name) => /^a\.csv$/i.test(name))).toEqual([]);
});

describeWith("Linux", "standard input", () => {
  test("on a socket is read as /dev/stdin, as data and as source", () => {
    // Node gives a child's standard input as a socket.
    const decoded = cliProcess(["decode", source, "/dev/stdin", "--codepage", "latin1"], { input: "cd" });
    expect(decoded.stdout).toBe('{"K":"cd"}\n');
    expect(cliProcess(["init", "/dev/stdin", "--hex"], { input: "01 R PIC X VALUE 'A'." }).stdout).toBe("C1\n");
  });
});
