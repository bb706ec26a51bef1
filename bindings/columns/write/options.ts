// The options of `Batch.writeColumns` and `Batch.writeRecord`.

import { checkShape, checkString, listOf } from "../../arguments.js";
import { planned } from "../../batch/plans.js";
import type { BatchState } from "../../batch/state.js";
import { schemaOf } from "../../layout/schema.js";
import { layoutsAs } from "../../syntax/as.js";

/** For `Batch.writeColumns` and `Batch.writeRecord`. */
export interface WriteColumnsOptions {
  /** What fields really hold, each as `FIELD=KIND`, as it was given to `readColumns` or `readRecord`. */
  readonly as?: readonly string[];
}

/** The same records, with the layout as the options have it. */
export function stateFor(state: BatchState, options: WriteColumnsOptions | undefined): BatchState {
  if (options === undefined) return state;
  const { as } = checkShape<WriteColumnsOptions>(options, "options", { as: listOf(checkString) });
  if (!as) return state;
  const make = () => schemaOf(layoutsAs([state.schema.layout], as)[0]);
  return { ...state, schema: planned(state, "write as", make, JSON.stringify(as)) };
}
