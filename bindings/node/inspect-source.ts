// A source and data as the functions on files take them, opened for `inspect`.

import type { ByteSource, Source } from "../framing/input.js";
import { type OpenSource, sampledSource } from "../operations/inspect/inspect.js";
import { openSource } from "./file-source.js";
import { dialectOptions, type LoadedSource } from "./layout-source.js";

/** `freed` are options that were given, but may be the wrong ones. */
export function openSourceOf(loaded: LoadedSource, freed: readonly string[] = []): OpenSource {
  const { dialect, record } = loaded.options;
  const settings = { ...(typeof dialect === "object" && dialect), ...dialectOptions(loaded.options), dialect };
  const given = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : name.replace("Table", ""),
  );
  return {
    record: freed.includes("record") ? undefined : record,
    isFixed: (option) => loaded.layouts !== undefined || (given.includes(option) && !freed.includes(option)),
    records: (change) =>
      loaded.records(true, (own) =>
        change(freed.includes("dialect") && own.name !== "rpg" ? { name: "ibm", lenient: true } : own),
      ),
  };
}

export async function withData<Result>(
  data: string | ByteSource,
  signal: AbortSignal | undefined,
  use: (source: Source) => Promise<Result>,
): Promise<Result> {
  const source = typeof data === "string" ? openSource(data, { signal }) : sampledSource(data);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}
