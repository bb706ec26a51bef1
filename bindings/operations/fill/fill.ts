// The operation `fill`: makes its changes in each frame, and writes all the records.

import { type Checks, checkBoolean, checkShape, checkString, listOf, oneOf } from "../../arguments.js";
import { type ChoiceOptions, type Chooser, warnOf } from "../../batch/chooser.js";
import { knowing } from "../../batch/record-types.js";
import { fieldNamed } from "../../batch/targets.js";
import { advise, fail } from "../../errors.js";
import { emptyBatch, stateOf, under } from "../../framing/batch-views.js";
import { FrameWriter } from "../../framing/frame-writer.js";
import { isKnownName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import type { Batch } from "../../records/batch.js";
import { type Operation, sumOf } from "../operation.js";
import { isWithin, rivalsOf } from "../overlay-fields.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "../record-reader.js";
import { type RepairChoice, Repairer, type RepairTotal } from "./repair.js";

/** Changes, which are made in the order of their keys. With types, each is made in the records whose type has its fields. */
export interface Changes {
  /** Each is `FIELD=CONSTANT`, or has VALUE, DEFAULT or another field for the constant, or is `LEVEL-88=TRUE`. */
  readonly set?: readonly string[];
  /** Each is `FIELD=CONSTANT BY CONSTANT`. */
  readonly replace?: readonly string[];
  /** Repairs the zoned and packed fields, as `fields`, `when` and `to` say. */
  readonly repair?: boolean;
}

/** What is changed, and in which records. */
export interface FillOptions extends ReaderOptions, ChoiceOptions, Changes, RepairChoice {
  /** Further changes, for any order of their kinds. */
  readonly changes?: readonly Changes[];
}

interface Filled {
  recordsRead: number;
  untyped: number;
  /** For each type, if there was a repair. */
  readonly repairs: readonly RepairTotal[];
}

/** With types it has `types` and `untyped`, and without them, after a repair, `fields` and `skipped`. */
export interface FillCounts extends Partial<Omit<RepairTotal, "name">> {
  readonly recordsRead: number;
  readonly types?: readonly RepairTotal[];
  readonly untyped?: { readonly records: number };
}

type Change = (batch: Batch, where: Uint8Array | undefined) => void;

/** For each type that has its fields, the overlay that it changes, or else the record. Nothing stands for a repair. */
type Step = { readonly change: Change; readonly areas: readonly (Node | undefined)[] } | undefined;

function splitAssignment(option: string, text: string, form: string): [field: string, value: string] {
  const [, field, value] =
    /^([^=]+)=(.+)$/s.exec(text) ??
    fail("INVALID_ARGUMENT", advise`${{ [option]: null }} takes ${form}, not "${text}"`);
  return [field.trim(), value.trim()];
}

function setChange(text: string, schemas: readonly Schema[]): Change {
  const [field, value] = splitAssignment("set", text, "FIELD=CONSTANT");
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
  const [field, value] = splitAssignment("replace", text, form);
  const [, from, to] =
    /^(.+?)\s+BY\s+(.+)$/is.exec(value) ??
    fail("INVALID_ARGUMENT", advise`${{ replace: null }} takes ${form}, not "${text}"`);
  return (batch, where) => batch.replace(field, from, to, { where });
}

function stepsOf(changes: Changes, { types }: Chooser): Step[] {
  const schemas = types.map(({ schema }) => schema);
  const stepOf = (change: Change, text: string): Step => {
    const having = knowing(schemas, (schema) => change(emptyBatch(schema), undefined));
    const areas = types.map(({ schema, overlays }) => {
      if (!having.includes(schema)) return undefined;
      const { node } = fieldNamed(schema, text.split("=")[0].trim());
      const rival = rivalsOf(overlays).find((item) => isWithin(node, item));
      if (rival)
        fail(
          "INVALID_ARGUMENT",
          advise`it shares its bytes with an overlay; say where it holds, as with ${{ overlays: [rival.field.name] }}`,
          { item: rival.field.name },
        );
      return overlays.filter((overlay) => isWithin(node, overlay)).at(-1) ?? schema.root;
    });
    return { change, areas };
  };
  return Object.keys(changes).flatMap((key) => {
    if (key === "set") return changes.set?.map((text) => stepOf(setChange(text, schemas), text)) ?? [];
    if (key === "replace") return changes.replace?.map((text) => stepOf(replaceChange(text), text)) ?? [];
    return key === "repair" && changes.repair ? [undefined] : [];
  });
}

function changeChecks(): Checks<Changes> {
  return { set: listOf(checkString), replace: listOf(checkString), repair: checkBoolean };
}

export const filling: Operation<FillOptions, RecordPiece, Filled, FillCounts> = {
  checks: () => ({
    ...readChecks(),
    ...changeChecks(),
    changes: listOf((value, name) => checkShape(value, name, changeChecks())),
    where: checkString,
    fields: listOf(checkString),
    when: listOf(oneOf("spaces", "lowValues", "highValues", "invalid")),
    to: oneOf("zero", "value"),
  }),
  prepare(settings) {
    const { fields, when, to, changes = [] } = settings;
    const reader = new RecordReader(settings);
    const { chooser } = reader;
    const steps = [settings, ...changes].flatMap((some) => stepsOf(some, chooser));
    const hasRepair = steps.includes(undefined);
    if (steps.length === 0)
      fail(
        "INVALID_ARGUMENT",
        advise`give ${{ repair: true }}, or at least one ${{ set: null }} or ${{ replace: null }}`,
      );
    if (!hasRepair && (fields || when || to))
      fail(
        "INVALID_ARGUMENT",
        advise`${{ fields: null }}, ${{ when: null }} and ${{ to: null }} go with ${{ repair: true }}`,
      );
    const fieldsOf = hasRepair ? chooser.fieldsByType(fields) : [];
    const repairers = fieldsOf.map((own, type) => new Repairer(chooser.types[type], { fields: own, when, to }));
    return {
      pieces: (source, threads) => reader.pieces(source, threads, { writes: true }),
      async run(source, piece, sink) {
        const writer = new FrameWriter(sink.output(), reader.schema, reader.options);
        const filled = { recordsRead: 0, untyped: 0, repairs: repairers.map((repairer) => repairer.emptyTotal()) };
        for await (const frame of reader.frames(source, piece, sink.warn)) {
          const state = stateOf(frame.batch);
          // Decided once, so that an earlier change cannot alter which records a later one reaches.
          const { chosen, untyped } = chooser.choose(state);
          const holding = chosen.map((where, type) => chooser.holding(state, type, where));
          for (const [type, where] of chosen.entries()) {
            under(frame.batch, chooser.types[type].schema, (view) => {
              for (const step of steps) {
                const area = step?.areas[type];
                if (!step) repairers[type].repair(filled.repairs[type], view, where, holding[type], frame.blanks);
                else if (area) step.change(view, holding[type].get(area) ?? where);
              }
            });
          }
          warnOf(state, untyped, {}, "the record is of no type, and is left as it is");
          filled.recordsRead += state.count;
          filled.untyped += untyped?.count ?? 0;
          await writer.write(frame);
        }
        await writer.finish();
        return filled;
      },
      async finish(results) {
        const { recordsRead, repairs, untyped } = await sumOf(results);
        if (chooser.hasTypes) return { recordsRead, types: repairs, untyped: { records: untyped } };
        return hasRepair ? { recordsRead, fields: repairs[0].fields, skipped: repairs[0].skipped } : { recordsRead };
      },
    };
  },
};
