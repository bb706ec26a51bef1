// A MOVE that converts. The kernels move the values; the rules move one of each kind, and so say what to warn of.

import { moveFields } from "../../batch/move.js";
import { type BatchState, bitsOfBlock, warnInvalid } from "../../batch/state.js";
import type { FieldTarget } from "../../batch/targets.js";
import type { Selection } from "../../batch/where.js";
import { type Decimal, parseDecimal } from "../../encoding/decimal.js";
import { type Diagnostic, FigurativeError, faultsOf, type Warn } from "../../errors.js";
import { readValue } from "../../items/read.js";
import { isNumeric, type Storage, takesNumbers } from "../../items/storage.js";
import type { Column, Kernel } from "../../kernel/kernel.js";
import { LEFT_OVER, NOT_DIGITS, UNSELECTED } from "../../kernel/move.js";
import { clearBit, denseColumn, fromRecord, hasBit } from "../../kernel/operands.js";
import { repeated } from "../../kernel/single/repeat.js";
import { FEW_RECORDS } from "../../kernel/tuning.js";
import { type Constant, literal } from "../../rules/constants/constant.js";
import { constantOfValue, planFill } from "../../rules/store/plan.js";
import { flagSignInText } from "../../rules/store/truncation.js";
import { asSender, Converter, digitsAsText, isConvertible } from "./converter.js";

/** The constant that a field's value is as the sender of a MOVE. */
function senderAt(from: Storage, to: Storage, bytes: Uint8Array, offset: number, warn: Warn): Constant {
  const text = readValue(asSender(from, to), bytes, offset, warn);
  if (!isNumeric(from)) return { kind: "text", class: from.textClass, text };
  if (takesNumbers(to)) return constantOfValue(text, to);
  flagSignInText(parseDecimal(text) as Decimal, warn);
  return literal(text.replace("-", "").padStart(digitsAsText(from), "0"));
}

/** What the rules made of one record, and how many others went the same way. */
interface Outcome {
  readonly warnings: readonly Diagnostic[];
  readonly isInvalid: boolean;
  others: number;
}

/** Converts one value by the rules. */
function convertOne(source: Column, from: Storage, to: Storage, rows: Column, index: number): Outcome {
  const warnings: Diagnostic[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  try {
    const sender = senderAt(from, to, source.bytes, index * source.stride + source.offset, warn);
    rows.bytes.set(repeated(planFill(sender, to, false, warn).pattern, rows.length), index * rows.length);
    return { warnings, isInvalid: false, others: 0 };
  } catch (error) {
    const [fault] = faultsOf(error);
    if (fault.code === "INVALID_DATA" || fault.rule === "nonnumeric-needs-digits")
      return { warnings, isInvalid: true, others: 0 };
    throw new FigurativeError([{ ...fault, message: `${fault.message} (record index ${index})` }]);
  }
}

/** Each has a linear memory, of which a process can have only some thousands. */
const MOST_KEPT_CONVERTERS = 16;
const keptConverters: Converter[] = [];

function converterFor(from: Storage, to: Storage, kernel: Kernel): Converter {
  const kept = keptConverters.find((one) => one.from === from && one.to === to && one.kernel === kernel);
  if (kept) return kept;
  const converter = new Converter(from, to, kernel);
  if (keptConverters.push(converter) > MOST_KEPT_CONVERTERS) keptConverters.shift();
  return converter;
}

/** Converts each selected value, and deselects the records whose source holds no valid one. */
function converted(
  state: BatchState,
  source: Column,
  from: FieldTarget,
  to: FieldTarget,
  selected: Uint8Array,
): Column {
  const { count, kernel } = state;
  const { length } = to.storage.descriptor;
  const rows = denseColumn(new Uint8Array(count * length), length);
  const usesKernels = count > FEW_RECORDS && isConvertible(to.storage);
  const converter = usesKernels ? converterFor(from.storage, to.storage, kernel) : undefined;
  const block = converter?.capacity ?? count;
  const byLoss: Outcome[] = [];
  let invalid = 0;
  for (let first = 0; first < count; first += block) {
    const size = Math.min(block, count - first);
    const hasLosses = converter?.convert(
      fromRecord(source, first),
      size,
      bitsOfBlock(selected, first, size),
      fromRecord(rows, first),
    );
    if (hasLosses === false && byLoss[0]) {
      byLoss[0].others += size;
      continue;
    }
    for (let index = first; index < first + size; index++) {
      const loss = converter ? converter.losses[index - first] : hasBit(selected, index) ? LEFT_OVER : UNSELECTED;
      if (loss === UNSELECTED) continue;
      let outcome = byLoss[loss];
      if (outcome) outcome.others++;
      else {
        outcome = convertOne(source, from.storage, to.storage, rows, index);
        for (const warning of outcome.warnings) state.warn({ ...warning, item: to.name });
        if (loss < NOT_DIGITS || (loss !== LEFT_OVER && outcome.isInvalid)) byLoss[loss] = outcome;
      }
      if (!outcome.isInvalid) continue;
      clearBit(selected, index);
      invalid++;
    }
  }
  for (const { warnings, others } of byLoss.filter((outcome) => outcome.others > 0)) {
    for (const warning of warnings) state.warn({ ...warning, item: to.name, count: warning.count && others });
  }
  warnInvalid(state, from.name, invalid);
  return rows;
}

export function move(state: BatchState, source: BatchState, fromName: string, toName: string, where?: Selection): void {
  moveFields(state, source, [fromName, toName], converted, where);
}
