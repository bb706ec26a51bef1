// The kinds of a preview.

import { Chooser } from "../../batch/chooser.js";
import type { Layout } from "../../layout/layout.js";
import { Kinds } from "./kinds.js";
import type { RowOptions } from "./options.js";

export type { Kind } from "./kinds.js";

export class Choice extends Kinds {
  readonly kinds = this.list;

  constructor(layouts: readonly Layout[], options: RowOptions) {
    super(new Chooser(layouts, options), options);
  }
}
