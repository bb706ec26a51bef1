import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { BACKENDS, CLI, cli, record, run, scratchFolder, seeded } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const folder = scratchFolder();
const temporary = folder.file("runs");
mkdirSync(temporary);
const book = folder.write("r.cpy", record("K PIC X(11)", "N PIC 9(7)", "REST PIC X(22)"));
const LATIN1 = ["--dialect", "gnucobol"];

/** Keys that tie often, or differ only past their eighth byte. N is the place in the input. */
function textsOf(count, seed, isFixed) {
  const random = seeded(seed);
  return Array.from({ length: count }, (_, index) => {
    const key = random.pick(["AAAAAAAA", "AAAAAAAB", `K${1000000 + random(9000000)}`]) + String(100 + random(30));
    return key + String(index).padStart(7, "0") + "x".repeat(isFixed ? 22 : random(23));
  });
}

const keyOf = (text) => text.slice(0, 11);
const ascending = (left, right) => Number(keyOf(left) > keyOf(right)) - Number(keyOf(left) < keyOf(right));

const FORMATS = {
  f: (texts) => texts.join(""),
  lines: (texts) => texts.map((text) => `${text}\r\n`).join(""),
  v: (texts) => texts.map((text) => `\0${String.fromCharCode(text.length + 4)}\0\0${text}`).join(""),
};

function sorted(content, flags) {
  const data = folder.write("in.dat", Buffer.from(content, "latin1"));
  const out = folder.file("out.dat");
  const { status, stderr } = cli(["sort", book, data, ...LATIN1, "--temp-dir", temporary, "--out", out, ...flags]);
  expect([status, stderr, readdirSync(temporary)]).toEqual([0, "", []]);
  return readFileSync(out, "latin1");
}

describe.each(BACKENDS)("a stable sort on %s", (backend) => {
  test.each([
    ["f", "in memory", []],
    ["f", "in several merges", ["--memory", "1M"]],
    ["lines", "in one merge", ["--memory", "16M"]],
    ["lines", "on three threads", ["--memory", "4M", "--jobs", "3"]],
    ["v", "on two threads, in several merges", ["--memory", "1M", "--jobs", "2"]],
  ])("recfm %s, %s", (recfm, _, flags) => {
    const texts = textsOf(90_000, recfm.length, recfm === "f");
    const actual = sorted(FORMATS[recfm](texts), ["--recfm", recfm, "--backend", backend, "--key", "K", ...flags]);
    expect(actual === FORMATS[recfm](texts.toSorted(ascending))).toBe(true);
  });
});

test("a descending key shorter than a word, then a number", () => {
  const texts = textsOf(60_000, 9, true);
  const tail = (text) => Number(text.slice(8, 11));
  const expected = texts.toReversed().sort((left, right) => tail(right) - tail(left));
  const actual = sorted(texts.join(""), ["--key", "K(9:3):desc", "--key", "N:desc", "--memory", "1M"]);
  expect(actual === expected.join("")).toBe(true);
});

test.each([["1"], ["2"]])("a header and a trailer stay, and a last line gets its end, with %s jobs", (jobs) => {
  const lines = ["--recfm", "lines", "--key", "K", "--jobs", jobs];
  expect(sorted("b\nc\na", lines)).toBe("a\nb\nc\n");
  expect(sorted("", lines)).toBe("");
  const [b, a] = ["b", "a"].map((key) => key.padEnd(11) + "0".repeat(29));
  const margins = ["--key", "K", "--jobs", jobs, "--header-bytes", "4", "--trailer-bytes", "3"];
  expect([sorted(`HEAD${b}${a}END`, margins), sorted("HEADEND", margins)]).toEqual([`HEAD${a}${b}END`, "HEADEND"]);
});

test("a record far longer than those before it is sorted with them", () => {
  const texts = textsOf(3000, 3, false);
  texts[2000] += "y".repeat(700_000);
  const framed = (list) =>
    list
      .map((text) => Buffer.from(text.length.toString(16).padStart(8, "0"), "hex").toString("latin1") + text)
      .join("");
  const data = folder.write("long.dat", Buffer.from(framed(texts), "latin1"));
  const flags = ["--recfm", "prefix4", "--record-length", "800000", "--key", "K", "--memory", "8M", "--out", "-"];
  const { bytes } = cli(["sort", book, data, ...LATIN1, ...flags]);
  expect(bytes.toString("latin1") === framed(texts.toSorted(ascending))).toBe(true);
});

test.each([
  [["--memory", "lots"], /--memory.*such as 512M/],
  [["--memory", "100"], /at least 1M/],
  [
    ["--memory", "1M", "--temp-dir", folder.file("none")],
    /a temporary file in .*none: cannot write it: there is no such.*--temp-dir/,
  ],
])("%j is refused", (flags, message) => {
  const data = folder.write("some.dat", textsOf(60_000, 1, true).join(""));
  const { status, stderr } = cli([
    "sort",
    book,
    data,
    ...LATIN1,
    "--key",
    "K",
    "--out",
    folder.file("no.dat"),
    ...flags,
  ]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describeWith("Linux", "the runs", () => {
  const words = ["sort", book, "-", ...LATIN1, "--key", "K", "--memory", "1M", "--temp-dir", temporary, "--out", "-"];
  const input = textsOf(60_000, 2, true).join("");

  test.each(["SIGINT", "SIGKILL"])("are gone after %s", async (signal) => {
    const child = spawn(process.execPath, [CLI, ...words], { stdio: ["pipe", "ignore", "ignore"] });
    await new Promise((resolve) => child.stdin.write(input, resolve));
    const open = `/proc/${child.pid}/fd`;
    while (!readdirSync(open).some((fd) => readlinkSync(`${open}/${fd}`).startsWith(temporary))) await sleep(20);
    process.kill(child.pid, signal);
    await once(child, "exit");
    expect(readdirSync(temporary)).toEqual([]);
  });

  test("that do not fit on the disk give an error", () => {
    const { status, stderr } = run("bash", ["-c", 'ulimit -f 100; exec "$@"', "-", process.execPath, CLI, ...words], {
      input,
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/a temporary file in .*runs: cannot write it/)]);
  });
});
