// Turns the frames of one file into those of another, which has its own dialect and record format.

import type { Chooser } from "../../batch/chooser.js";
import { fail } from "../../errors.js";
import { stateOf } from "../../framing/batch-views.js";
import { type Frame, type FrameOptions, userHeaderOf, userTrailerOf } from "../../framing/frames.js";
import { claimedSize, type LengthField, lengthFieldOf } from "../../framing/recfm/length-field.js";
import { refuseIndexed } from "../../framing/recfm/microfocus-header.js";
import { type Context, contextOf } from "../../framing/recfm/recfm.js";
import { checkCombination, kindOf, type WriteFormat } from "../../framing/record-format.js";
import { hasBit } from "../../kernel/operands.js";
import { type Schema, schemaOf } from "../../layout/schema.js";
import { BatchMethods } from "../../records/methods.js";
import type { FaultOptions } from "./findings.js";
import { Plans, type PlansOptions } from "./plans.js";
import { type RecodedBatch, Recoder, type TargetShape } from "./recoder.js";

export interface RecodeWork extends PlansOptions, FaultOptions {
  readonly format: FrameOptions;
  /** What differs from `format`. If it names another kind of format, nothing is taken over. */
  readonly toFormat?: WriteFormat;
}

const FRAMING_OPTIONS = ["rdwLength", "rdwByteOrder", "blockSize", "lineEnd"] as const;

function targetFormat({ format, toFormat = {}, targets }: RecodeWork, { lengths }: Plans): Context["format"] {
  const given: WriteFormat = JSON.parse(JSON.stringify(toFormat));
  const isAnother = (given.recfm ?? given.lengthField) !== undefined && kindOf(given) !== kindOf(format);
  const { recfm, rdwLength, rdwByteOrder, lengthField, lengthAdjust, lineNulls } = format;
  const inherited = isAnother ? {} : { recfm, rdwLength, rdwByteOrder, lengthField, lengthAdjust, lineNulls };
  const recordLength = lengths.to + Math.max(0, (format.recordLength ?? 0) - lengths.from);
  if ((given.recordLength ?? recordLength) < lengths.to) {
    fail(
      "INVALID_ARGUMENT",
      `a record length of ${given.recordLength} is less than the ${lengths.to} bytes of the target's layout`,
    );
  }
  return { ...inherited, recordLength, ...given, types: format.types && { ...format.types, layouts: targets } };
}

/** Making one refuses what cannot be recoded. */
export class FrameRecoder {
  /** The main record under the target's dialect. */
  readonly target: Schema;
  readonly toFormat: Context["format"];
  private readonly plans: Plans;
  private readonly recoder: Recoder;
  /** The field that holds a record's length, on each side. */
  private readonly lengthFields?: readonly [LengthField, LengthField];
  /** Whether line ends, blocks and the style of descriptor words mean the same in the target. */
  private readonly keepsFraming: boolean;

  constructor(
    private readonly work: RecodeWork,
    chooser: Chooser,
  ) {
    const { format, toFormat = {}, layouts, targets } = work;
    const [source, target] = [schemaOf(layouts[0]), schemaOf(targets[0])];
    this.target = target;
    this.plans = new Plans(chooser, work);
    this.recoder = new Recoder(this.plans, target, work);
    this.toFormat = targetFormat(work, this.plans);
    checkCombination(this.toFormat, "toFormat.");
    const counted = [this.toFormat, format].find(({ lengthField }) => lengthField !== undefined);
    this.lengthFields = counted && [
      lengthFieldOf(contextOf(source, counted)),
      lengthFieldOf(contextOf(target, counted)),
    ];
    const isSameFormat = kindOf(format) === kindOf(this.toFormat);
    const asksForNew = FRAMING_OPTIONS.some((key) => toFormat[key] !== undefined);
    this.keepsFraming = isSameFormat && !asksForNew && source.rules.page.isEbcdic === target.rules.page.isEbcdic;
  }

  /** Whether the outputs of a file's pieces, joined, are that of the whole. A piece would end its last block early. */
  get isDivisible(): boolean {
    return !["vb", "vbs"].includes(kindOf(this.toFormat));
  }

  private shapeFor(stride: number): TargetShape {
    const [from, to] = [kindOf(this.work.format), kindOf(this.toFormat)];
    if (to === "f")
      return { targetStride: this.toFormat.recordLength as number, keepsTail: true, keepsBlanks: true, pads: true };
    // Behind its last used element, a fixed record or a padded line holds nothing that another format needs.
    const keepsBlanks = to !== "odo" && to !== "typed";
    const isPadded = from === "f" || (from === "lines" && to !== "lines");
    return {
      targetStride: this.plans.mostBytes(stride),
      keepsTail: !isPadded && keepsBlanks,
      keepsBlanks,
      pads: false,
    };
  }

  recode(frame: Frame): { frame: Frame; recoded: RecodedBatch } {
    const state = stateOf(frame.batch);
    const { toFormat = {} } = this.work;
    if (frame.usual?.isIndexed && (toFormat.recfm ?? toFormat.lengthField) === undefined) refuseIndexed();
    // A line stands for a record that is padded with spaces.
    const lengths = state.lengths ?? frame.sizes?.map((size) => Math.max(size, this.plans.lengths.from));
    const isFixed = kindOf(this.toFormat) === "f";
    const recoded = this.recoder.recode({ ...state, lengths }, frame.batch.start, () => this.shapeFor(state.stride));
    this.setLengths(frame, recoded);
    const { records, sizes } = recoded;
    const batch = new BatchMethods({ ...records, lengths: isFixed ? undefined : sizes }, frame.batch.start);
    const isTrimmed = kindOf(this.toFormat) === "lines" && !(this.keepsFraming && frame.usual?.isPadded);
    const margins = this.marginsOf(frame);
    const framing = this.framingOf(frame);
    return { recoded, frame: { batch, sizes: isFixed || isTrimmed ? undefined : sizes, ...margins, ...framing } };
  }

  /** Blocks are filled anew where records may have grown. */
  private framingOf({ marks, blocks }: Frame): Partial<Frame> {
    if (!this.keepsFraming) return {};
    const { from, to } = this.plans.lengths;
    const keepsBlocks = kindOf(this.toFormat) === "vb" && from === to;
    return {
      marks: kindOf(this.toFormat) === "microfocus" ? undefined : marks,
      blocks: keepsBlocks ? blocks : undefined,
    };
  }

  private marginsOf(frame: Frame): Partial<Frame> {
    const header = userHeaderOf(frame, this.work.format);
    const trailer = userTrailerOf(frame, this.work.format);
    const { schema, warn } = stateOf(frame.batch);
    if ((header?.length || trailer?.length) && schema.rules.page !== this.target.rules.page) {
      const message = "the file's header and trailer have no layout, and were copied without translation";
      warn({ code: "RECORD_FORMAT", message });
    }
    return { header, trailer, continues: frame.continues };
  }

  /** A field that held its record's length holds the new length. */
  private setLengths({ batch, sizes: oldSizes }: Frame, { records, sizes, selected }: RecodedBatch): void {
    if (!this.lengthFields) return;
    const [from, to] = this.lengthFields;
    for (let index = 0; index < batch.count; index++) {
      const oldSize = oldSizes?.[index] ?? batch.stride;
      const isStale = sizes[index] !== oldSize && claimedSize(from, batch.bytes, index * batch.stride) === oldSize;
      if (!isStale || (selected && !hasBit(selected, index))) continue;
      const value = BigInt(sizes[index] - to.adjust);
      if (value < to.codec.min || value > to.codec.max) {
        fail("TRUNCATED", `it cannot hold the record's new length`, { item: to.name, record: batch.start + index });
      }
      records.bytes.set(to.codec.encode(value), index * records.stride + to.offset);
    }
  }
}
