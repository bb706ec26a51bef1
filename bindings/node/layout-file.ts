// The records of a source file, as the command `layout` shows them.

import { checkBoolean, checkString, listOf } from "../arguments.js";
import { withCodePages } from "../encoding/load-pages.js";
import { advise, fail } from "../errors.js";
import { recordImage } from "../layout/images.js";
import type { Layout } from "../layout/layout.js";
import { schemaOf } from "../layout/schema.js";
import type { Reported } from "../operations/operation.js";
import { doubtsAboutDefault } from "../source/fellow-records.js";
import { buildAll, chooseRecord } from "../source/parse.js";
import { layoutsAs } from "../syntax/as.js";
import { Call, type CallOptions } from "./call.js";
import type { LayoutSource } from "./layout-source.js";

const MAX_IMAGE_BYTES = 64 * 1024 * 1024;

/** What `layoutFile` takes. */
export interface LayoutFileOptions extends CallOptions {
  /** Also gives the interfaces of the objects that `readRecords` makes. */
  readonly typescript?: boolean;
  /** For those interfaces. Each is `FIELD=KIND`. */
  readonly as?: readonly string[];
  /** Also gives each record of up to 64 MiB as it is initialized, with every table full. */
  readonly initialBytes?: boolean;
}

interface Layouts {
  readonly records: Layout[];
  readonly typescript?: string;
  readonly initialBytes?: (Uint8Array | undefined)[];
}

async function interfacesOf(layouts: readonly Layout[]): Promise<string> {
  const { typescriptOf } = await import("../columns/typescript.js");
  return layouts.map((layout) => typescriptOf(layout)).join("\n");
}

function imageOf(layout: Layout): Uint8Array | undefined {
  return layout.length <= MAX_IMAGE_BYTES ? recordImage(schemaOf(layout), false).slice() : undefined;
}

/** Every record of a source, or the one named. A fault in the first is an error, and one in another leaves that out. */
export async function layoutFile(source: LayoutSource, options: LayoutFileOptions = {}): Promise<Reported<Layouts>> {
  const checks = { typescript: checkBoolean, as: listOf(checkString), initialBytes: checkBoolean };
  const call = new Call<LayoutFileOptions>(options, checks);
  const { record, typescript, as, initialBytes } = call.options;
  if (as && !typescript) fail("INVALID_ARGUMENT", advise`${{ as: null }} goes with ${{ typescript: true }}`);
  return call.report(async () => {
    const loaded = await call.load(source);
    const { records, doubts } = await withCodePages(() => {
      const all = loaded.records(false);
      const first = chooseRecord(all, record, loaded.path).build();
      if (record !== undefined) return { records: [first], doubts: [] };
      const { layouts, errors } = buildAll(all.slice(1));
      const left = errors.map((error) => ({ ...error, message: `${error.message}; its record is left out` }));
      return { records: [first, ...layouts], doubts: [...doubtsAboutDefault(first, all), ...left] };
    });
    for (const warning of [...doubts, ...records.flatMap(({ warnings = [] }) => warnings)]) call.warn(warning);
    return {
      records,
      ...(typescript && { typescript: await interfacesOf(layoutsAs(records, as ?? [])) }),
      ...(initialBytes && { initialBytes: records.map(imageOf) }),
    };
  });
}
