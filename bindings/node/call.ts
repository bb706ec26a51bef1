// What every function on files does first and last: it sorts out its options, loads its source, and reports warnings.

import {
  type Checks,
  checkedLater,
  checkFunction,
  checkShape,
  integerIn,
  isObject,
  pickOptions,
  refuseArgument,
} from "../arguments.js";
import { splitWhen } from "../batch/record-types.js";
import { advise, type Diagnostic, FigurativeError, fail, faultsOf } from "../errors.js";
import { type ByteSource, holdErrors } from "../framing/input.js";
import type { ReadFormat } from "../framing/record-format.js";
import { kindOf } from "../framing/record-format.js";
import type { Layout } from "../layout/layout.js";
import { checkRejects, type Reported, type Setup, sortWarnings } from "../operations/operation.js";
import { layoutsAs } from "../syntax/as.js";
import { statsOfInput } from "./destination.js";
import { doubtsIn } from "./inspect-doubts.js";
import { Workers } from "./jobs/threads.js";
import {
  type ChosenSource,
  type LayoutSource,
  LoadedSource,
  type SourceFileOptions,
  sourceChecks,
} from "./layout-source.js";
import { loadOperation, type OperationName } from "./operations.js";
import { checkTarget, type Guard, isTerminal, type Target } from "./output.js";
import { runOnFiles } from "./run.js";

const MAX_JOBS = 256;

/** What every function on files takes. */
export interface CallOptions extends SourceFileOptions {
  /** Threads, with the calling one. By default every core is used where the work is long enough to gain. */
  readonly jobs?: number;
  /** On an abort the call rejects with the signal's reason, and leaves no new file and no thread. */
  readonly signal?: AbortSignal;
  /** Hears how many bytes have been read, and of how many if that is known. */
  readonly onProgress?: (done: number, total: number | undefined) => void;
  /** Hears each warning, also when the call then fails: the source's at once, and the data's at the end. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/** Where the output goes. */
export interface OutOption {
  /** A path, a Node stream, which is not ended, or "-" for standard output. A name that ends in .gz is compressed. */
  readonly out?: Target;
}

/** Where the records or rows go that `onInvalid: "reject"` leaves out: to one of these. */
export interface RejectOptions<Rejected> {
  /** As JSON Lines. */
  readonly rejects?: Target;
  /** If it returns a promise, the work waits for that. */
  readonly onReject?: (rejected: Rejected) => unknown;
}

function callChecks(): Checks<CallOptions> {
  return {
    ...sourceChecks(),
    jobs: integerIn(1, MAX_JOBS),
    signal: (value, name) =>
      isObject(value) && "aborted" in value ? checkedLater(value) : refuseArgument(name, "an AbortSignal", value),
    onProgress: checkFunction,
    onWarning: checkFunction,
  };
}

export function rejectChecks(): Checks<OutOption & RejectOptions<never>> {
  return { out: checkTarget, rejects: checkTarget, onReject: checkFunction };
}

export function checkRejectOptions(options: OutOption & RejectOptions<never> & { readonly onInvalid?: string }): void {
  const { out = "-", rejects, onReject } = options;
  if (rejects !== undefined && onReject)
    fail("INVALID_ARGUMENT", advise`give only one of ${{ rejects: null }} and ${{ onReject: null }}`);
  checkRejects(options, onReject ? "onReject" : "rejects", (rejects ?? onReject) !== undefined);
  if (rejects === out && (out === "-" || typeof out !== "string"))
    fail("INVALID_ARGUMENT", "only one of the records and the rejects can go to standard output");
}

/** With no FD, nothing says whether the source's other records are in the same file. */
function doubtsOfLength({ layout, peers }: ChosenSource): Diagnostic[] {
  const others = peers().filter(({ length }) => length !== layout.length);
  if (others.length === 0) return [];
  const { name, length } = others.reduce((longest, other) => (other.length > longest.length ? other : longest));
  const cure =
    length > layout.length
      ? advise`if the file holds both, give ${{ recordLength: length }}`
      : advise`if the file holds both, each at its own length, give ${{ recfm: "typed" }} and ${{ types: null }}`;
  const cut = `records are cut at the ${layout.length} bytes of ${layout.name}`;
  return [{ code: "RECORD_FORMAT", ...advise`${cut}, but ${name} has ${length}; ${cure}` }];
}

type Shared = CallOptions & ReadFormat & { readonly types?: readonly string[]; readonly as?: readonly string[] };

export class Call<Options extends object> {
  readonly options: Options & Shared;
  /** Of the data and the outputs. Those of the source have been reported by the time that these come. */
  readonly warnings: Diagnostic[] = [];
  /** By their JSON, since the records of a source share some. */
  private readonly early = new Map<string, Diagnostic>();
  private readonly workers: Workers;
  private input?: { readonly loaded: LoadedSource; readonly path: string };
  private readsRecords = false;

  /** `own` checks the options of the operation, and `more` those that only the function on files knows. */
  constructor(
    options: unknown,
    private readonly own: Checks<object>,
    more: Checks<object> = {},
    private readonly name?: OperationName,
  ) {
    this.workers = new Workers(new URL("./job-worker.js", import.meta.url), name);
    this.options = checkShape(options, "options", { ...own, ...more, ...callChecks() } as Checks<Options & Shared>);
    this.options.signal?.throwIfAborted();
  }

  readonly warn = (warning: Diagnostic): void => {
    const key = JSON.stringify(warning);
    if (!this.early.has(key)) this.options.onWarning?.(warning);
    this.early.set(key, warning);
  };

  async load(source: LayoutSource, data?: string | ByteSource): Promise<LoadedSource> {
    if (source === "-" && data === "-")
      fail("INVALID_ARGUMENT", "only one of the source and the data can be standard input");
    const { jobs = 1 } = this.options;
    if (this.name && jobs > 1 && typeof data === "string")
      await this.workers.startEarly(jobs, Number(statsOfInput(data)?.size ?? 0));
    const loaded = await LoadedSource.read(source, pickOptions(this.options, sourceChecks()));
    if (typeof data === "string" && data !== "-") this.input = { loaded, path: data };
    return loaded;
  }

  /** The main record, and the other level 01s that the data may hold. */
  layoutsOf(chosen: ChosenSource, withPeers = false): Layout[] {
    const { types, record } = this.options;
    const named = (types ?? []).flatMap((text) => chosen.record(splitWhen(text).name.split(/\s+/)[0]) ?? []);
    const takesPeers = types || ((withPeers || chosen.isGiven) && record === undefined);
    const all = [chosen.layout, ...named, ...(takesPeers ? chosen.peers() : [])];
    return all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);
  }

  /** What the operation is prepared with. */
  settingsOf(chosen: ChosenSource, readsRecords: boolean, layouts = this.layoutsOf(chosen)): Setup {
    const { options } = this;
    this.readsRecords ||= readsRecords;
    const isOpen = kindOf(options) === "f" && !options.types && options.recordLength === undefined;
    if (readsRecords && isOpen && !chosen.file && layouts.length === 1) doubtsOfLength(chosen).forEach(this.warn);
    return {
      ...pickOptions<object>(options, this.own),
      layouts: layoutsAs(layouts, options.as ?? []),
      dataFile: chosen.file,
    };
  }

  /** Runs the call's operation, or another that stands in for it on one thread. */
  run(
    { paths }: LoadedSource,
    data: string | ByteSource | undefined,
    settings: Setup,
    guard: Guard = {},
    name = this.name,
  ): Promise<object> {
    const { options, warnings, workers } = this;
    return runOnFiles({
      ...options,
      name: name as OperationName,
      settings,
      data,
      warnings,
      workers,
      guard: { ...guard, sources: paths },
    });
  }

  /** Has `inspect` improve on what the quick checks said of the data. Returns the faults, and changes the warnings. */
  private async hinted(faults: readonly Diagnostic[]): Promise<Diagnostic[]> {
    const { input, options, own, warnings } = this;
    const doubts = doubtsIn(faults, warnings);
    if (!input || !this.readsRecords || doubts.length === 0) return [...faults];
    const { withHints } = await import("./inspect-hints.js");
    const takes = (option: string): boolean => option in own || option in sourceChecks();
    const better = await withHints(doubts, { ...input, options, takes });
    const replaced = (diagnostic: Diagnostic): Diagnostic => better[doubts.indexOf(diagnostic)] ?? diagnostic;
    for (const [index, warning] of warnings.entries()) warnings[index] = replaced(warning);
    return faults.map(replaced);
  }

  async report<Summary extends object>(work: () => Promise<object>): Promise<Reported<Summary>> {
    try {
      const summary = await work().catch(async (error) => {
        const faults = faultsOf(error);
        const better = await this.hinted(faults);
        throw better.every((fault, index) => fault.message === faults[index].message)
          ? error
          : new FigurativeError(better);
      });
      await this.hinted([]);
      return { ...(summary as Summary), warnings: [...this.early.values(), ...sortWarnings(this.warnings)] };
    } finally {
      await this.workers.end();
      for (const warning of sortWarnings(this.warnings)) this.options.onWarning?.(warning);
    }
  }
}

export async function callOf<Options extends object>(
  name: OperationName,
  data: unknown,
  options: Options,
  more?: Checks<object>,
): Promise<Call<Options>> {
  holdErrors(data);
  return new Call<Options>(options, (await loadOperation(name)).checks(), more, name);
}

export function refuseTerminal(out: Target = "-"): void {
  if (isTerminal(out))
    fail(
      "INVALID_ARGUMENT",
      advise`records are not written to a terminal; give ${{ out: null }}, or redirect the output`,
    );
}
