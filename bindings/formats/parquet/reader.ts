// Turns Parquet into Arrow IPC, a part of a row group at a time, by parquet-wasm.

import { fail } from "../../errors.js";
import { loadParquet, type ParquetLibrary } from "./library.js";

/** "PAR1" */
export const PARQUET_MAGIC = [0x50, 0x41, 0x52, 0x31];

type ParquetFile = Awaited<ReturnType<ParquetLibrary["ParquetFile"]["fromFile"]>>;
type RecordBatch = ParquetLibrary["RecordBatch"]["prototype"];

function refuseParquet(reason: string): never {
  return fail("INVALID_DATA", `the input is not valid Parquet: ${reason}`);
}

async function guarded<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    return refuseParquet(error instanceof Error ? error.message : String(error));
  }
}

/** Looked at first, so that a file that is cut short gets a message that says so. */
async function checkEnds(blob: Blob): Promise<void> {
  const tail = new DataView(await blob.slice(Math.max(0, blob.size - 8), blob.size).arrayBuffer());
  const hasMagic = blob.size >= 12 && PARQUET_MAGIC.every((byte, at) => tail.getUint8(4 + at) === byte);
  if (!hasMagic) refuseParquet("it does not end in PAR1; is it cut short?");
  if (tail.getUint32(0, true) > blob.size - 12) refuseParquet("its footer is longer than the file");
}

export class ParquetSource {
  private constructor(
    private readonly file: ParquetFile,
    /** The rows of each row group. */
    readonly groupRows: readonly number[],
  ) {}

  static async open(blob: Blob): Promise<ParquetSource> {
    await checkEnds(blob);
    const { ParquetFile } = await loadParquet();
    const file = await guarded(() => ParquetFile.fromFile(blob));
    const metadata = file.metadata();
    const groupRows = Array.from({ length: metadata.numRowGroups() }, (_, index) => {
      const group = metadata.rowGroup(index);
      const rows = group.numRows();
      group.free();
      return rows;
    });
    metadata.free();
    return new ParquetSource(file, groupRows);
  }

  /** A stream with no record batch. */
  schema(): Uint8Array {
    return this.file.schema().intoIPCStream();
  }

  /** Streams of one record batch each. */
  async *rowsOf(group: number, batchSize: number): AsyncGenerator<Uint8Array> {
    const stream: ReadableStream<RecordBatch> = await guarded(() =>
      this.file.stream({ rowGroups: [group], batchSize }),
    );
    const reader = stream.getReader();
    const next = (): Promise<Uint8Array | undefined> =>
      guarded(async () => (await reader.read()).value?.intoIPCStream());
    for (let ipc = await next(); ipc; ipc = await next()) yield ipc;
  }

  close(): void {
    this.file.free();
  }
}
