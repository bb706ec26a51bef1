import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import { afterAll, beforeAll, expect, test } from "vitest";
import { allocate, parseLayout } from "../../bindings/index.ts";
import { CLI, ROOT, record, scratchFolder } from "../support/helpers.js";
import { describeWith, PYTHON } from "../support/needs.js";

const COUNT = 6000;
const BAD = [1500, 4321];
/** Without these, Dask looks for an address on the network. */
const LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"];

async function until(look) {
  for (let tries = 0; tries < 1500; tries++) {
    const found = look();
    if (found) return found;
    await sleep(100);
  }
  throw new Error(`never true: ${look}`);
}

describeWith("Dask", "the Dask driver, on a scheduler and two workers", () => {
  const folder = scratchFolder();
  const source = record("ID PIC 9(7)", "NAME PIC X(12) VALUE 'Sample, \"A\"'", "AMOUNT PIC S9(5)V99 COMP-3 VALUE 1.25");
  const book = folder.write("r.cpy", source);
  const batch = allocate(parseLayout(source), COUNT);
  batch.initialize();
  for (let index = 0; index < COUNT; index++) batch.write(index, "ID", index + 1);
  for (const number of BAD) batch.write(number - 1, "BYTES OF AMOUNT", "????");
  const data = folder.write("r.dat", batch.bytes);

  // Runs the command. The first decode names its worker and waits for that to be killed, then carries on as an orphan.
  const wrapper = folder.write(
    "wrapper.sh",
    `if [ "$1" = decode ] && mkdir "${folder.file("first")}" 2>/dev/null; then
       echo $PPID > "${folder.file("draft")}" && mv "${folder.file("draft")}" "${folder.file("victim")}"
       for _ in $(seq 600); do [ -e "${folder.file("killed")}" ] && break; sleep 0.1; done
     fi
     echo "$1" >> "${folder.file("calls")}"
     exec "${process.execPath}" "${CLI}" "$@"`,
  );
  const children = [];
  const start = (...words) => startIn(folder.path, words);
  const startIn = (cwd, words) => {
    const child = spawn(PYTHON, ["-B", ...words], { cwd, stdio: ["ignore", "pipe", "pipe"] });
    child.text = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk) => Object.assign(child, { text: child.text + chunk }));
    children.push(child);
    return child;
  };
  let address;
  let workers;

  beforeAll(async () => {
    const scheduler = start("-m", "distributed.cli.dask_scheduler", "--port", "0", ...LOOPBACK);
    [, address] = await until(() => /Scheduler at: +(tcp:\/\/127\.0\.0\.1:\d+)/.exec(scheduler.text));
    const flags = ["--nthreads", "1", "--no-nanny", "--local-directory", folder.path, ...LOOPBACK];
    workers = [0, 1].map(() => start("-m", "distributed.cli.dask_worker", address, ...flags));
    await until(() => workers.every(({ text }) => text.includes("Registered to")));
  });

  afterAll(() => {
    for (const { pid, exitCode, signalCode } of children)
      if (exitCode === null && !signalCode) process.kill(pid, "SIGKILL");
  });

  async function drive(out, ...flags) {
    const words = [
      book,
      data,
      folder.file(out),
      "--scheduler",
      address,
      "--parts",
      "5",
      "--command",
      `bash ${wrapper}`,
    ];
    const driver = start(join(ROOT, "drivers/figurative_dask.py"), ...words, ...flags);
    const [status] = await once(driver, "close");
    return { status, text: driver.text };
  }

  async function censusOf(files) {
    const connection = await (await DuckDBInstance.create()).connect();
    const sql = `SELECT count(*), count(DISTINCT ID), sum(ID), sum(AMOUNT * 100)::BIGINT, min(NAME) FROM '${folder.file(files)}'`;
    return (await connection.runAndReadAll(sql)).getRows()[0].map(String);
  }

  const kept = COUNT - BAD.length;
  const CENSUS = [kept, kept, (COUNT * (COUNT + 1)) / 2 - BAD[0] - BAD[1], 125 * kept, 'Sample, "A"'].map(String);

  test("every record arrives once, though a worker is killed in mid-task", async () => {
    const driven = drive("set", "--on-invalid", "reject");
    await until(() => existsSync(folder.file("victim")));
    const pid = Number(readFileSync(folder.file("victim"), "utf8"));
    expect(workers.map((worker) => worker.pid)).toContain(pid);
    process.kill(pid, "SIGKILL");
    folder.write("killed", "");
    expect(await driven).toMatchObject({ status: 0 });
    expect(await censusOf("set/*.parquet")).toEqual(CENSUS);

    const { totals, parts } = JSON.parse(readFileSync(folder.file("set/_manifest.json"), "utf8"));
    expect(totals).toEqual({ read: COUNT, written: kept, filtered: 0, rejected: 2 });
    const rejects = parts.flatMap(({ rejects: file }) =>
      file ? JSON.parse(readFileSync(folder.file(`set/${file}`))) : [],
    );
    expect(rejects.map(({ record: number, field }) => [number, field])).toEqual(
      BAD.map((number) => [number, "AMOUNT"]),
    );
  });

  test("a second run makes only the part that is missing", async () => {
    const stampOf = () => statSync(folder.file("set/part-00000.parquet")).mtimeMs;
    const before = stampOf();
    rmSync(folder.file("set/part-00003.parquet"));
    folder.write("calls", "");
    expect(await drive("set", "--on-invalid", "reject")).toEqual({
      status: 0,
      text: expect.stringMatching("4 of 5 parts"),
    });
    expect([readFileSync(folder.file("calls"), "utf8"), stampOf()]).toEqual(["decode\n", before]);
    expect(await censusOf("set/*.parquet")).toEqual(CENSUS);
  });

  // Never regenerate the fixture: it is a run of release cf2636c that stopped after one part.
  test("a plan of format 1 is continued, and workers in another folder find a relative --copy-path", async () => {
    cpSync(join(ROOT, "test/fixtures/dask-plan-v1"), folder.file("stored"), { recursive: true });
    const home = realpathSync(folder.file("stored"));
    const plan = readFileSync(join(home, "out/_plan.json"), "utf8");
    folder.write("stored/out/_plan.json", plan.replaceAll('"/data/', `"${home}/`));
    utimesSync(join(home, "r.txt"), 1_700_000_000, 1_700_000_000);
    const driver = startIn(home, [
      ...[join(ROOT, "drivers/figurative_dask.py"), "r.cpy", "r.txt", "out", "--scheduler", address, "--parts", "9"],
      ...["--format", "csv", "--command", `"${process.execPath}" "${CLI}"`],
      "--read-flags=--recfm lines --codepage latin1 --copy-path members",
    ]);
    const [status] = await once(driver, "close");
    expect([status, driver.text]).toEqual([0, expect.stringMatching(/1 of 3 parts.*"read": 6/s)]);
    const parts = [0, 1, 2].map((part) => readFileSync(join(home, `out/part-0000${part}.csv`), "utf8"));
    expect(parts.join("").replaceAll("ID,NAME\n", "")).toBe(
      [1, 2, 3, 4, 5, 6].map((id) => `${id},name${id}\n`).join(""),
    );
  });

  test("a data set is not continued with other settings", async () => {
    expect(await drive("set", "--on-invalid", "null")).toEqual({
      status: 2,
      text: expect.stringMatching("another on_invalid"),
    });
  });

  test("each part of a CSV data set has its header", async () => {
    expect(await drive("csv", "--on-invalid", "reject", "--format", "csv")).toMatchObject({ status: 0 });
    const heads = readdirSync(folder.file("csv"))
      .filter((name) => name.endsWith(".csv"))
      .map((name) => readFileSync(folder.file(`csv/${name}`), "utf8").split(/\r?\n/)[0]);
    expect(heads).toEqual(Array(5).fill("ID,NAME,AMOUNT"));
    const connection = await (await DuckDBInstance.create()).connect();
    const sql = `SELECT count(*), count(DISTINCT ID) FROM '${folder.file("csv/*.csv")}'`;
    expect((await connection.runAndReadAll(sql)).getRows()[0].map(Number)).toEqual([kept, kept]);
  });

  test("a bad number stops the run by default, with its record, and leaves no manifest and no half of a part", async () => {
    const { status, text } = await drive("failed");
    expect([status, text]).toEqual([2, expect.stringMatching(/AMOUNT.*\b(1500|4321)\b|\b(1500|4321)\b.*AMOUNT/s)]);
    const left = readdirSync(folder.file("failed"));
    expect(left.filter((name) => /manifest|part-0000[13]/.test(name))).toEqual([]);
  });
});
