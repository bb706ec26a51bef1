// `inspect` on files.

import { pickOptions } from "../arguments.js";
import type { Advice } from "../errors.js";
import type { ByteSource, Source } from "../framing/input.js";
import { checkBackend } from "../kernel/backend.js";
import {
  decodingOf,
  findReading,
  type Inspection,
  inspectionOf,
  joinedOptions,
  type KnownOptions,
  knownChecks,
  type OpenSource,
  sampledSource,
} from "../operations/inspect/inspect.js";
import type { Reported } from "../operations/operation.js";
import { Call, type CallOptions } from "./call.js";
import { openSource } from "./file-source.js";
import {
  dialectOptions,
  type LayoutSource,
  type LoadedSource,
  type SourceFileOptions,
  sourceChecks,
} from "./layout-source.js";

/** What `inspectFile` takes. Whatever is given is taken as fixed. */
export interface InspectFileOptions extends KnownOptions, CallOptions {}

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

/**
 * Finds how to read a file, from a sample of it. It writes nothing. `options` are the flags, as the other functions on
 * files take them. If nothing fits, the error has the code RECORD_FORMAT and names the likeliest cause.
 *
 * @example
 * const { options, alternatives } = await inspectFile("account.cpy", "accounts.dat");
 * if (alternatives.length === 0) await decodeFile("account.cpy", "accounts.dat", { ...options, out: "accounts.csv" });
 */
export async function inspectFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: InspectFileOptions = {},
): Promise<Reported<Inspection & { readonly options: KnownOptions & SourceFileOptions }>> {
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
