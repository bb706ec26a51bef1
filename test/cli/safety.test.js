// Nothing is lost, and memory stays bounded.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { CLI, cli, record, run, scratchFolder } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const folder = scratchFolder();
const source = folder.write("r.cpy", record("K PIC X(4)"));
const LATIN1 = ["--codepage", "latin1"];
const temporaries = () => readdirSync(folder.path).filter((name) => name.endsWith(".tmp"));

test("--out may be the input, and keeps its permissions", () => {
  const file = folder.write("same.dat", "bbbbaaaa");
  chmodSync(file, 0o600);
  const { mode } = statSync(file);
  cli(["sort", source, file, ...LATIN1, "--key", "K", "--out", file]);
  cli(["fill", source, file, ...LATIN1, "--replace", "K='b' BY 'c'", "--out", file]);
  expect([readFileSync(file, "latin1"), statSync(file).mode]).toEqual(["aaaacccc", mode]);
  expect(cli(["fill", source, file, "--set", "K=SPACES", "--skip", "1", "--out", file]).stderr).toMatch("would drop");
});

test("an error late in the input leaves the old file whole", () => {
  const file = folder.write("late.dat", `${"\0\x08\0\0abcd".repeat(300_000)}\0\x01`);
  const before = readFileSync(file);
  const { status, stderr } = cli(["fill", source, file, ...LATIN1, "--recfm", "v", "--set", "K=SPACES", "--out", file]);
  expect([status, stderr, readFileSync(file).equals(before), temporaries()]).toEqual([
    2,
    expect.stringMatching("at offset 2400000"),
    true,
    [],
  ]);
});

test("control bytes from a source never reach the terminal", () => {
  const outputs = [[], ["--json"]].flatMap((flags) =>
    ["01 A\x9b31m PIC X.", "01 A PIC \x1b[31m\x07."].map((input) => cli(["layout", "-", ...flags], { input })),
  );
  for (const { stdout, stderr } of outputs) expect((stdout + stderr).replaceAll("\n", "")).toMatch(/^\P{Cc}+$/u);
});

describeWith("Linux", "signals, pipes, full disks and large files", () => {
  test("Ctrl-C leaves the old file whole and no temporary file", async () => {
    const file = folder.write("old.dat", "old");
    const child = spawn(process.execPath, [CLI, "fill", source, "-", "--set", "K=SPACES", "--out", file]);
    child.stdin.write("abcd");
    while (temporaries().length === 0) await setTimeout(20);
    child.kill("SIGINT");
    const [, signal] = await once(child, "exit");
    expect([signal, readFileSync(file, "latin1"), temporaries()]).toEqual(["SIGINT", "old", []]);
  });

  test("so does running out of room", () => {
    const file = folder.write("old.dat", "old");
    const limited = run("bash", [
      "-c",
      'ulimit -f 100; exec "$@"',
      "-",
      process.execPath,
      CLI,
      "init",
      source,
      "--count",
      "1000000",
      "--out",
      file,
    ]);
    expect([limited.status, readFileSync(file, "latin1"), temporaries()]).toEqual([2, "old", []]);
    expect(cli(["init", source, "--out", "/dev/full"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching("the disk is full"),
    });
  });

  test("a closed pipe ends quietly", () => {
    const piped = run("bash", [
      "-c",
      'set -o pipefail; "$@" | head -c 4',
      "-",
      process.execPath,
      CLI,
      "init",
      source,
      "--count",
      "900000000",
    ]);
    expect(piped).toMatchObject({ status: 0, stdout: "@@@@", stderr: "" });
  });

  test("a file over 4 GiB is streamed", () => {
    const wide = folder.write("wide.cpy", record("K PIC X(4)", "FILLER PIC X(4092)"));
    const file = folder.write("huge.dat", "");
    truncateSync(file, 4096 * 1_100_000);
    expect(cli(["select", wide, file, "--where", "K = LOW-VALUES", "--count"]).stdout).toBe("1100000\n");
    expect(JSON.parse(cli(["scan", wide, file, "--skip", "1099990", "--json"]).stdout).records).toBe(10);
    expect(cli(["sort", wide, file, "--key", "K", "--check"]).stdout).toBe("1100000 records are in order\n");
  });
});

test("a lossless header of 10 MiB fits a heap of 256 MB: in Arrow, and as a refusal in text", () => {
  const data = folder.write("header.dat", Buffer.alloc(10_485_764, "head\0\x01\xff"));
  const small = { env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=256" } };
  const convert = (command, from, to) =>
    cli(
      [command, source, from, ...LATIN1, "--lossless", "--header-bytes", "10485760", "--out", folder.file(to)],
      small,
    );
  expect(convert("decode", data, "header.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching("--format arrow"),
  });
  convert("decode", data, "header.arrow");
  convert("encode", folder.file("header.arrow"), "header.back");
  expect(readFileSync(folder.file("header.back")).equals(readFileSync(data))).toBe(true);
});
