// The record formats, by name.

import { type FormatKind, kindOf } from "../record-format.js";
import { blocked } from "./blocked.js";
import { counted } from "./counted.js";
import { fixed } from "./fixed.js";
import { fujitsu } from "./fujitsu.js";
import { lengthField } from "./length-field.js";
import { lines } from "./lines.js";
import { microFocus } from "./microfocus.js";
import { prefixed } from "./prefixed.js";
import type { Context, Recfm } from "./recfm.js";
import { spanned } from "./spanned.js";
import { typed } from "./typed.js";
import { variable } from "./variable.js";

const FORMATS: Readonly<Record<FormatKind, Recfm>> = {
  f: fixed,
  v: variable,
  vb: blocked,
  vbs: spanned,
  lines,
  odo: counted,
  typed,
  prefix2: /* @__PURE__ */ prefixed(2),
  prefix4: /* @__PURE__ */ prefixed(4),
  microfocus: microFocus,
  fujitsu,
  "length-field": lengthField,
};

export function formatIn({ format }: Context): Recfm {
  return FORMATS[kindOf(format)];
}
