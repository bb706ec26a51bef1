// An RPG definition once its type, size and place are worked out.

import type { Descriptor } from "../../items/descriptor.js";
import type { Definition } from "./definitions.js";
import type { Keywords } from "./keywords.js";
import type { RpgType } from "./types.js";

export interface Shape {
  readonly name: string;
  readonly definition: Definition;
  readonly keywords: Keywords;
  /** Missing for a structure. */
  readonly type?: RpgType;
  descriptor: Descriptor;
  readonly children: readonly Shape[];
  readonly alignment: number;
  /** From the start of its structure. */
  offset: number;
  occurs?: { readonly max: number; stride: number };
  /** The structure that a LIKEDS copies. */
  readonly model?: Shape;
}
