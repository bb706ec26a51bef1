// Turns a source and its members into one stream of tokens: obeys directives, and copies members in.

import { advise, type Diagnostic, faultsOf, type Wording } from "../../errors.js";
import type { Constant } from "../../rules/constants/constant.js";
import { readName } from "../../syntax/constants.js";
import { type Cursor, type Emit, faultToken, type Line, placeAt } from "../../syntax/tokens.js";
import type { Reading } from "../members.js";
import { Branches } from "./branches.js";
import type { CompilerOptions } from "./compiler-options.js";
import { COPY, type Copy, EXEC, readCopy, readExec } from "./copy.js";
import { copyDds, isDdsCopy } from "./copy-dds.js";
import { DirectiveReader, type DirectiveScope } from "./directive-conditions.js";
import { type Directive, directivesOn, operandsOf, operandText, placeOfDirective } from "./directives.js";
import { FIXED_MARGIN, type ReferenceFormat, type SourceFormat } from "./format.js";
import { curingFormat, detectFormat } from "./format-choice.js";
import { Libraries, sectionNamedBy } from "./libraries.js";
import { checkWordCount, WordCount } from "./limits.js";
import { readLines } from "./lines.js";
import type { Programs } from "./programs.js";
import { Replacer, replaceStatements } from "./replacing.js";
import { guarded, type Statement, StatementFinder } from "./statements.js";
import type { Variables } from "./variables.js";

function formatAdvice(sourceFormat: string): Wording {
  return advise`${{ sourceFormat }} (in parseLayout, format)`;
}

/** The SQL precompiler supplies these, each as a record of its own. */
const SQL_AREAS = ["SQLCA", "SQLDA", "SQLIMSCA", "SQLIMSDA"];

export class SourceText {
  private readonly count = new WordCount();
  private readonly libraries: Libraries;
  /** For each file read, the format that would cure its faults. It is worked out only if there are some. */
  private readonly cures = new Map<string | undefined, () => SourceFormat | undefined>();
  /** Of the file that is being read. */
  private format?: ReferenceFormat;
  /** The source itself, if it is a library of several sections. */
  private library?: readonly Line[];

  constructor(
    private readonly reading: Reading,
    private readonly forced: SourceFormat | undefined,
    private readonly variables: Variables,
    private readonly options: CompilerOptions,
    private readonly programs: Programs,
  ) {
    this.libraries = new Libraries(reading);
  }

  read(lines: readonly Line[]): void {
    if (lines.filter(sectionNamedBy).length > 1) this.library = lines;
    const replacer = replaceStatements(this.programs.push, this.count);
    this.readFile(lines, replacer.push);
    replacer.flush();
  }

  /** Tells the first fault of the option that would cure it, if its file parses in another format. */
  withCure([first, ...rest]: readonly Diagnostic[]): Diagnostic[] {
    const mayBeFormat = ["SYNTAX", "INVALID_DECLARATION", "NO_DATA"].includes(first.code);
    const format = mayBeFormat && this.cures.get(first.file)?.();
    if (!format) return [first, ...rest];
    return [
      { ...first, ...advise`${first}; the file parses in ${format} format: give ${formatAdvice(format)}` },
      ...rest,
    ];
  }

  private readFile(lines: readonly Line[], emit: Emit): void {
    const { programs } = this;
    const isForced = this.forced !== undefined;
    const outer = this.format;
    const format = this.forced ?? detectFormat(lines, outer);
    this.format = format;
    this.noteCure(lines, format);
    checkWordCount(lines, format);
    const branches = new Branches((directive) => this.scopeFor(directive));
    const finder = new StatementFinder([COPY, EXEC], emit, (statement, cursor) => this.obey(statement, cursor, emit));
    const attempt = (line: Line, work: () => void): void => guarded(faultToken(line, 1, "SYNTAX", ""), emit, work);
    let owesMarginWarning = format === "variable" || format === "ragged";
    readLines(lines, format, isForced, {
      token: (token) => {
        if (programs.isInProcedure) return;
        this.count.add(1, token);
        finder.push(token);
      },
      directive: (line, from, to) => {
        for (const directive of directivesOn(line, from, to)) {
          attempt(line, () => {
            if (!branches.obey(directive) && branches.isActive) this.obeyDirective(directive, lines, emit);
          });
        }
      },
      wants: (line, from, to) => {
        if (!branches.isActive || !programs.wants(line, from, to)) return false;
        if (owesMarginWarning) owesMarginWarning = !this.warnOfMargin(line, to);
        return true;
      },
    });
    finder.flush();
    this.format = outer;
    if (lines.length > 0) attempt(lines[lines.length - 1], () => branches.checkClosed());
  }

  private noteCure(lines: readonly Line[], format: ReferenceFormat): void {
    let found: { cure?: SourceFormat } | undefined;
    this.cures.set(lines[0]?.file, () => {
      found ??= { cure: curingFormat(lines, format, this.forced !== undefined) };
      return found.cure;
    });
  }

  /** Says whether the line has text past the margin. */
  private warnOfMargin(line: Line, to: number): boolean {
    if (line.text.slice(0, to).split("*>")[0].trimEnd().length <= FIXED_MARGIN) return false;
    const wording = advise`the entry runs past column 72 and was read to its end; to ignore those columns, give ${formatAdvice("fixed")}`;
    this.reading.warn({ code: "SYNTAX", ...wording, ...placeAt(line, FIXED_MARGIN + 1) });
    return true;
  }

  private obey(statement: Statement, cursor: Cursor, emit: Emit): void {
    const copy = statement === COPY ? readCopy(cursor) : readExec(cursor);
    if (!copy) return;
    const replacer = new Replacer(copy.replacements, emit, this.count);
    if (statement === EXEC) this.include(copy, emit);
    else if (this.libraries.copy(copy, (lines) => this.readFile(lines, replacer.push))) replacer.flush();
    else if (isDdsCopy(copy)) {
      copyDds(copy, this.reading, replacer.push);
      replacer.flush();
    } else this.libraries.refuse(copy.name, copy.library, copy.place);
  }

  /** A missing member is only a warning, since most that SQL includes are whole records. */
  private include({ name, place }: Copy, emit: Emit): void {
    try {
      this.reading.include({ name, language: "cobol" }, place, (lines) => {
        // A program often has the name of the table whose declarations it includes.
        if (place.file !== undefined && lines[0].file === place.file) this.reading.refuseMissing(name, place);
        this.readFile(lines, emit);
      });
    } catch (error) {
      const [fault] = faultsOf(error);
      if (fault.code !== "MISSING_MEMBER") throw error;
      if (!SQL_AREAS.includes(name.toUpperCase())) this.reading.warn(fault);
    }
  }

  private scopeFor({ mark }: Directive): DirectiveScope {
    const { variables, options, programs } = this;
    const { rules } = options;
    const seesEntries = mark === "$" && !rules.quirks?.directivesIgnoreLevel78;
    const predefined = (name: string): Constant | undefined => {
      const value = rules.predefinedVariables?.[name];
      return value === undefined ? undefined : { kind: "number", text: String(value) };
    };
    return {
      rules,
      warn: (warning) => programs.isInProcedure || this.reading.warn(warning),
      value: (name) => (seesEntries ? programs.constant(name) : undefined) ?? variables.value(name) ?? predefined(name),
      hasOption: (option) => options.has(option),
    };
  }

  /** One that is not named here only sets the format or the listing. */
  private obeyDirective(directive: Directive, file: readonly Line[], emit: Emit): void {
    const { mark, name } = directive;
    if (mark === "?") this.obeyNonStop(directive, file, emit);
    else if (name === "DEFINE") this.define(directive);
    else if (name === "SET") this.options.read(directive, directive.operands);
    else if (mark === "") {
      if (this.programs.takeOwnOptions()) this.options.reset();
      this.options.read(directive, directive.operands);
    }
  }

  private obeyNonStop(directive: Directive, file: readonly Line[], emit: Emit): void {
    const { name } = directive;
    const operands = operandText(directive);
    if (name === "SETTOG" || name === "RESETTOG") this.variables.toggle(operands, name === "SETTOG");
    else if (name === "SECTION") {
      if (file === this.library) this.programs.startSection(operands.toUpperCase());
    } else if (name !== "SOURCE") this.options.read(directive, directive.start);
    else if (!this.programs.isInProcedure) {
      const [library = "", ...sections] = operands.match(/[^\s(),"]+/g) ?? [];
      this.libraries.source(library, sections, placeOfDirective(directive), (lines) => this.readFile(lines, emit));
    }
  }

  /** >>DEFINE [CONSTANT] name [AS] value | PARAMETER | OFF [OVERRIDE] */
  private define(directive: Directive): void {
    const cursor = operandsOf(directive);
    const isConstant = cursor.accept("CONSTANT") !== undefined;
    const name = readName(cursor).toUpperCase();
    cursor.skip("AS");
    const word = cursor.accept("OFF", "PARAMETER");
    let value = word === "PARAMETER" ? this.variables.parameter(name) : undefined;
    if (!word) value = new DirectiveReader(cursor, this.scopeFor(directive)).value();
    const overrides = cursor.accept("OVERRIDE") !== undefined || word === "OFF";
    cursor.expectEnd();
    this.variables.define(name, value?.kind === "symbolic" ? undefined : value, { isConstant, overrides });
  }
}
