// Runs `inspect` on a source and data as the functions on files take them.

import { pickOptions } from "../arguments.js";
import type { Advice } from "../errors.js";
import type { ByteSource, Source } from "../framing/input.js";
import { checkBackend } from "../kernel/backend.js";
import {
  decodingOf,
  findReading,
  inspectionOf,
  joinedOptions,
  type KnownOptions,
  knownChecks,
  type OpenSource,
  sampledSource,
} from "../operations/inspect/inspect.js";
import { Call } from "./call.js";
import { openSource } from "./file-source.js";
import type { FileInspection, InspectFileOptions } from "./inspect-file.js";
import { dialectOptions, type LayoutSource, type LoadedSource, sourceChecks } from "./layout-source.js";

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

export async function inspectOnFiles(
  source: LayoutSource,
  data: string | ByteSource,
  options: InspectFileOptions,
): Promise<FileInspection> {
  const call = new Call(options, knownChecks(), { backend: checkBackend });
  return call.report(async () => {
    const loaded = await call.load(source, data);
    const open = openSourceOf(loaded);
    const known = pickOptions<KnownOptions>(call.options, knownChecks());
    const findings = await withData(data, call.options.signal, (bytes) => findReading(open, bytes, known));
    const { layout, preview } = await decodingOf(open, findings, known);
    for (const warning of layout.warnings ?? []) call.warn(warning);
    const given = { ...known, ...pickOptions(call.options, sourceChecks()) };
    const { dialect } = given;
    const flagged =
      typeof dialect === "object" ? { ...given, dialect: dialect.name, codePage: dialect.codePage } : given;
    return {
      ...inspectionOf(findings, flagged as Advice),
      options: joinedOptions(given as Advice, findings.way),
      preview,
    };
  });
}
