// The repair that `fill` makes in the records of one type, and its counts.

import type { ChosenType } from "../../batch/chooser.js";
import type { RepairOptions, RepairReport } from "../../batch/repair.js";
import { fieldNamed } from "../../batch/targets.js";
import { emptyBatch } from "../../framing/batch-views.js";
import { clearBit, everyRecord } from "../../kernel/operands.js";
import { displayName } from "../../layout/names.js";
import { isDecimal } from "../../layout/overlays.js";
import type { Node } from "../../layout/schema.js";
import { alternativesOf } from "../../layout/type-layout.js";
import type { Batch } from "../../records/batch.js";
import { fieldsOfOverlay, isWithin } from "../overlay-fields.js";

export type RepairChoice = Omit<RepairOptions, "where">;

export interface RepairTotal extends Pick<RepairReport, "skipped"> {
  /** Of the type. */
  readonly name: string;
  readonly fields: { readonly name: string; repaired: number }[];
}

/** One call of `repair`: for an overlay where it holds, or else for the rest of the record. */
interface Call {
  readonly overlay?: Node;
  readonly choice: RepairChoice;
  /** For each field of its report, that field's index in the total. */
  readonly places: readonly number[];
}

export class Repairer {
  private readonly calls: Call[];
  private readonly names: string[] = [];
  private readonly skipped: RepairReport["skipped"];

  constructor(
    private readonly type: ChosenType,
    choice: RepairChoice,
  ) {
    const { schema, overlays } = type;
    const nodeOf = (field: string): Node => fieldNamed(schema, field).node;
    const isIn = (items: readonly Node[], node: Node): boolean => items.some((item) => isWithin(node, item));
    const parts = [undefined, ...overlays].map((overlay) => {
      const inner = overlays.filter((other) => other !== overlay && (!overlay || isWithin(other, overlay)));
      const own = overlay
        ? fieldsOfOverlay(schema, overlay, choice.fields).filter(
            (field) => isDecimal(nodeOf(field)) || nodeOf(field).children.length > 0,
          )
        : choice.fields;
      const fields = own?.filter((field) => !isIn(inner, nodeOf(field)));
      return { overlay, choice: { ...choice, fields }, report: emptyBatch(schema).repair({ ...choice, fields }) };
    });
    this.calls = parts.map(({ report, ...call }) => {
      // Items that hold the same number whichever is chosen are in two reports.
      const known = new Map(this.names.map((name, index) => [name, index]));
      return { ...call, places: report.fields.map(({ name }) => known.get(name) ?? this.names.push(name) - 1) };
    });
    const decided = overlays.flatMap(alternativesOf);
    const settled = new Set(
      schema.nodes.filter((node) => isIn(decided, node)).map((node) => displayName(schema, node)),
    );
    this.skipped = parts.flatMap(({ overlay, report }) =>
      report.skipped.filter(({ name }) => (overlay ? !this.names.includes(name) : !settled.has(name))),
    );
  }

  emptyTotal(): RepairTotal {
    return { name: this.type.name, fields: this.names.map((name) => ({ name, repaired: 0 })), skipped: this.skipped };
  }

  /** A blank line is left out, so that it does not become a record of zeros. */
  repair(
    total: RepairTotal,
    batch: Batch,
    chosen: Uint8Array | undefined,
    held: Map<Node, Uint8Array>,
    blanks: readonly number[] = [],
  ): void {
    for (const { overlay, choice, places } of this.calls) {
      let where = overlay ? held.get(overlay) : chosen;
      if (blanks.length > 0) {
        where = where?.slice() ?? everyRecord(batch.count);
        for (const index of blanks) clearBit(where, index);
      }
      for (const [index, { repaired }] of batch.repair({ ...choice, where }).fields.entries())
        total.fields[places[index]].repaired += repaired;
    }
  }
}
