// The work of `fill`: makes its changes in each frame, and writes all the records.

import { fail } from "../../errors.js";
import { under } from "../../framing/batch-views.js";
import type { FrameWriter } from "../../framing/frame-writer.js";
import type { Frame } from "../../framing/frames.js";
import { isKnownName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import type { Batch } from "../../records/batch.js";
import { acceptedBy, type Choice, Chooser, warnUntyped } from "../types.js";
import { addRepaired, type RepairChoice, type RepairTotal, repairersFor } from "./repair.js";

export type ChangeRequest = { readonly kind: "set" | "replace"; readonly text: string } | { readonly kind: "repair" };

export interface FillOptions extends Choice {
  /** Made in this order. With types, each is made in the records whose type has its fields. */
  readonly changes: readonly ChangeRequest[];
  readonly repair?: RepairChoice;
}

export interface FillSummary {
  recordsRead: number;
  /** Of no type. */
  untyped: number;
  /** For each type, or for the layout, if there was a repair. */
  readonly repairs: readonly RepairTotal[];
}

type Change = (batch: Batch, where: Uint8Array | undefined) => void;

function splitAssignment(flag: string, text: string, form: string): [field: string, value: string] {
  const [, field, value] =
    /^([^=]+)=(.+)$/s.exec(text) ?? fail("INVALID_ARGUMENT", `${flag} takes ${form}, not "${text}"`);
  return [field.trim(), value.trim()];
}

function setChange(text: string, schemas: readonly Schema[]): Change {
  const [field, value] = splitAssignment("--set", text, "FIELD=CONSTANT");
  const word = value.toUpperCase();
  if (word === "TRUE" || word === "FALSE") return (batch, where) => batch.set(field, word === "TRUE", { where });
  if (word === "VALUE") return (batch, where) => batch.initialize({ field, where });
  if (word === "DEFAULT") return (batch, where) => batch.initialize({ field, where, withFiller: true });
  const firstWord = /^(?:BYTES\s+OF\s+)?([^\s(.'"]+)(?![^\s(.])/.exec(word)?.[1] ?? "";
  const isField = schemas.some((schema) => isKnownName(schema, firstWord));
  if (isField) return (batch, where) => batch.move(value, field, { where });
  return (batch, where) => batch.fill(field, value, { where });
}

function replaceChange(text: string): Change {
  const form = "FIELD=CONSTANT BY CONSTANT";
  const [field, value] = splitAssignment("--replace", text, form);
  const [, from, to] =
    /^(.+?)\s+BY\s+(.+)$/is.exec(value) ?? fail("INVALID_ARGUMENT", `--replace takes ${form}, not "${text}"`);
  return (batch, where) => batch.replace(field, from, to, { where });
}

export async function fillFrames(
  frames: AsyncIterable<Frame>,
  schema: Schema,
  options: FillOptions,
  writer?: FrameWriter,
): Promise<FillSummary> {
  const chooser = new Chooser(schema, options);
  const schemas = chooser.types.map((type) => type.schema);
  const hasRepair = options.changes.some(({ kind }) => kind === "repair");
  const repairers = hasRepair ? repairersFor(chooser.types, options.repair ?? {}) : [];
  const changes = options.changes.map((request) => {
    if (request.kind === "repair") return undefined;
    const change = request.kind === "set" ? setChange(request.text, schemas) : replaceChange(request.text);
    return { change, appliesTo: acceptedBy(schemas, (empty) => change(empty, undefined)) };
  });
  const summary = { recordsRead: 0, untyped: 0, repairs: repairers.map(({ total }) => total) };
  for await (const frame of frames) {
    const { batch } = frame;
    // Decided once, so that an earlier change cannot alter which records a later one reaches.
    const { chosen, untyped } = chooser.choose(batch);
    for (const [type, where] of chosen.entries()) {
      under(batch, schemas[type], (view) => {
        for (const planned of changes) {
          if (!planned) repairers[type].repair(view, where, frame.blanks);
          else if (planned.appliesTo[type]) planned.change(view, where);
        }
      });
    }
    warnUntyped(batch, untyped, "is left as it is");
    summary.recordsRead += batch.count;
    summary.untyped += untyped?.count ?? 0;
    await writer?.write(frame);
  }
  await writer?.finish();
  return summary;
}

export function addFillSummary(total: FillSummary, later: FillSummary): void {
  total.recordsRead += later.recordsRead;
  total.untyped += later.untyped;
  for (const [type, { fields }] of later.repairs.entries()) addRepaired(total.repairs[type], fields);
}
