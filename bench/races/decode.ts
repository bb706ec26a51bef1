// The command `decode` as a whole process. Every contender writes to standard output, which is a file.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { tableFromIPC } from "@uwdata/flechette";
import { compileDecoder, translatedRecords } from "../cobol-decoder.js";
import { latin1Table } from "../column-loop.js";
import { CLI, program } from "../paths.js";
import type { HandSpec } from "../programs/decode-by-hand.js";
import type { Race, Rival, Settings } from "../race.js";
import { SHAPES, type Shape, writeShape } from "../shapes.js";

const FILE_BYTES = 200e6;
const THREADED_BYTES = 600e6;
const CHECKED_BYTES = 300e3;
/** The size of `decode`'s row groups, in bytes of records. */
const ROW_GROUP_BYTES = 2 ** 24;

type Data = ReturnType<typeof writeShape>;
type Command = readonly [program: string, ...words: string[]];
type Timed = { readonly milliseconds: () => number };

class Track {
  private readonly out: string;
  private readonly small: Data;
  private readonly large: Data;

  constructor(
    private readonly shape: Shape,
    private readonly settings: Settings,
    size: number,
  ) {
    this.out = join(settings.folder, "out");
    this.small = this.write("small", CHECKED_BYTES);
    this.large = this.write("large", settings.isQuick ? CHECKED_BYTES : size);
  }

  private write(name: string, size: number): Data {
    const folder = join(this.settings.folder, name);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    return writeShape(this.shape, folder, size);
  }

  private time([command, ...words]: Command, input?: string): number {
    rmSync(this.out, { force: true });
    const files = [openSync(input ?? this.small.copybook, "r"), openSync(this.out, "w")];
    const start = performance.now();
    const { status, stderr } = spawnSync(command, words, { stdio: [...files, "pipe"] });
    const time = performance.now() - start;
    for (const file of files) closeSync(file);
    assert.equal(status, 0, String(stderr));
    return time;
  }

  private outputOf(command: Command, input?: string): Buffer {
    this.time(command, input);
    return readFileSync(this.out);
  }

  private timed(command: Command, input?: string): Timed {
    return { milliseconds: () => this.time(command, input) };
  }

  private decode(format: string, { copybook, data }: Data, jobs = 1): Command {
    return [process.execPath, CLI, "decode", copybook, data, "--format", format, "--jobs", String(jobs)];
  }

  race(format: string, ...rivals: Rival[]): Race {
    const { bytes } = this.large;
    const ours = this.timed(this.decode(format, this.large));
    const work = `decode to ${format}, ${this.shape.name}`;
    return { work, size: `${Math.round(bytes / 1e6)} MB`, bytes, ours, rivals, rounds: 3 };
  }

  byHand(format: "csv" | "jsonl"): Rival {
    const { layout, fields, name } = this.shape;
    const spec: HandSpec = { stride: layout.length, fields, latin1: [...latin1Table()] };
    const specPath = join(this.settings.folder, "spec.json");
    writeFileSync(specPath, JSON.stringify(spec));
    const loop = ({ data }: Data): Command => [process.execPath, program("decode-by-hand"), specPath, data, format];
    // The loop's JSON is flat, and so is ours where each field is named.
    const flat = fields.flatMap((field) => ["--field", field.name]);
    assert.ok(this.outputOf(loop(this.small)).equals(this.outputOf([...this.decode(format, this.small), ...flat])));
    const isForUsers = name === "text-heavy";
    return { name: "a Node loop", target: 5, isForUsers, run: this.timed(loop(this.large)) };
  }

  cobol(): Rival {
    const { shape, settings, small, large } = this;
    const rival = { name: "a GnuCOBOL program", target: 5, isForUsers: shape.name === "packed-heavy" };
    const decoder = compileDecoder(shape, settings.folder);
    if (!decoder) return { ...rival, missing: "cobc is not installed" };
    const [smallPath, largePath] = [small, large].map(({ data, records, repeats }) => {
      const translated = translatedRecords(shape, records);
      for (let done = 0; done < repeats; done++) appendFileSync(`${data}.latin1`, translated);
      return `${data}.latin1`;
    });
    const ours = this.outputOf([...this.decode("csv", small), "--no-header"]).toString();
    const needlessQuotes = /(?<=^|,)"([^",\n]+)"(?=,|$)|"(?:[^"]|"")*"/gm;
    const theirs = this.outputOf([decoder, smallPath]).toString("latin1");
    assert.ok(theirs.replace(needlessQuotes, (cell, bare) => bare ?? cell) === ours, "GnuCOBOL gives another answer");
    return { ...rival, run: this.timed([decoder, largePath]) };
  }

  iconv(): Rival {
    const rival = { name: "iconv, on the bytes alone", target: 2, isForUsers: this.shape.name === "text-heavy" };
    const iconv = ({ data }: Data): Command => ["iconv", "-f", "IBM037", "-t", "UTF-8", data];
    if (spawnSync("iconv", ["-f", "IBM037", "-t", "UTF-8"], { input: "" }).status !== 0) {
      return { ...rival, missing: "iconv does not know IBM037" };
    }
    const table = latin1Table();
    const expected = Buffer.from(this.small.records.map((byte) => table[byte])).toString("latin1");
    assert.ok(this.outputOf(iconv(this.small)).toString() === expected, "iconv gives another answer");
    return { ...rival, run: this.timed(iconv(this.large)) };
  }

  threads(format: string): Race {
    const { bytes, data } = this.large;
    const [one, two] = [1, 2].map((jobs) => this.decode(format, this.large, jobs));
    const some = [
      "--range",
      execFileSync(process.execPath, [CLI, "split", this.large.copybook, data, "--parts", "20"], {
        encoding: "utf8",
      }).split("\n")[0],
    ];
    assert.ok(
      this.outputOf([...one, ...some]).equals(this.outputOf([...two, ...some])),
      "two threads give another answer",
    );
    const rivals = [{ name: "one thread", target: 1.6, run: this.timed(one) }];
    return {
      work: `decode to ${format} on two threads`,
      size: `${Math.ceil(bytes / 1e6)} MB`,
      bytes,
      ours: this.timed(two),
      rivals,
      rounds: 3,
    };
  }

  /** The library writes one ready row group again and again, with the settings that `decode` gives it. */
  async parquet(): Promise<Race> {
    const { Compression, EnabledStatistics, readParquet, Table, WriterPropertiesBuilder, writeParquet } = await import(
      "parquet-wasm"
    );
    const count = Math.ceil(Math.min(this.large.bytes, ROW_GROUP_BYTES) / this.shape.layout.length);
    const first = (format: string): Buffer =>
      this.outputOf([...this.decode(format, this.large), "--limit", String(count)]);
    const columns = first("arrow");
    const write = (): Uint8Array => {
      const properties = new WriterPropertiesBuilder().setCompression(Compression.SNAPPY);
      return writeParquet(
        Table.fromIPCStream(columns),
        properties.setStatisticsEnabled(EnabledStatistics.Chunk).build(),
      );
    };
    const rowsOf = (file: Uint8Array): unknown =>
      tableFromIPC(readParquet(file).intoIPCStream(), { useDecimalInt: true, useBigInt: true }).toArray();
    assert.ok(isDeepStrictEqual(rowsOf(write()), rowsOf(first("parquet"))), "the library gives another answer");
    const groups = Math.ceil(this.large.bytes / ROW_GROUP_BYTES);
    const run = (): unknown => Array.from({ length: groups }, () => write().length);
    const scale = this.large.bytes / (groups * count * this.shape.layout.length);
    const isForUsers = this.shape.name === "text-heavy";
    return this.race("parquet", { name: "parquet-wasm, on ready columns", target: 0.7, isForUsers, scale, run });
  }
}

export async function* races(settings: Settings): AsyncGenerator<Race> {
  for (const shape of settings.isQuick ? SHAPES.slice(-1) : SHAPES) {
    const track = new Track(shape, settings, FILE_BYTES);
    yield track.race("csv", track.byHand("csv"), track.cobol(), track.iconv());
    yield track.race("jsonl", track.byHand("jsonl"));
    yield await track.parquet();
  }
  const track = new Track(SHAPES[0], settings, THREADED_BYTES);
  yield track.threads("parquet");
}
