// The work of `inspectFile`.

import { pickOptions } from "../arguments.js";
import type { Advice } from "../errors.js";
import type { ByteSource } from "../framing/input.js";
import { checkBackend } from "../kernel/backend.js";
import {
  decodingOf,
  findReading,
  inspectionOf,
  joinedOptions,
  type KnownOptions,
  knownChecks,
} from "../operations/inspect/inspect.js";
import { Call } from "./call.js";
import type { FileInspection, InspectFileOptions } from "./inspect-file.js";
import { openSourceOf, withData } from "./inspect-source.js";
import { type LayoutSource, sourceChecks } from "./layout-source.js";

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
