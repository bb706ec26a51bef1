// Evaluates what a keyword's parameter may be: a literal, a named constant, or a built-in function known at compile time.

import { fromHex } from "../../encoding/charset.js";
import type { CodePage } from "../../encoding/code-page.js";
import { fail } from "../../errors.js";
import type { TextClass } from "../../items/descriptor.js";
import { charsetOf } from "../../items/storage.js";
import type { Constant } from "../../rules/constants/constant.js";
import { readConstant } from "../../syntax/constants.js";
import { Cursor } from "../../syntax/tokens.js";
import type { Definition } from "./definitions.js";
import { parametersOf, readParenthesized } from "./keywords.js";
import type { Shape } from "./shape.js";

const MEASURES = ["%SIZE", "%LEN", "%ELEM", "%DECPOS"];
const CONVERSIONS: Readonly<Record<string, TextClass>> = {
  "%CHAR": "alphanumeric",
  "%UCS2": "national",
  "%GRAPH": "dbcs",
};
const MAX_NESTED_CALLS = 16;

/** The names that an expression may use. */
export interface ExpressionScope {
  constant(name: string): Definition | undefined;
  named(parameter: Cursor): Shape;
  /** Runs `work` for a definition, unless that would go round in a circle. */
  guarded<Result>(definition: Definition, work: () => Result): Result;
  suggest(name: string, wantsConstant: boolean): string;
}

export class Expressions {
  private depth = 0;

  constructor(
    private readonly scope: ExpressionScope,
    private readonly page: CodePage,
  ) {}

  evaluate(parameter: Cursor): Constant {
    const builtIn = parameter.accept(...MEASURES, ...Object.keys(CONVERSIONS));
    const constant = builtIn
      ? this.call(builtIn, parameter)
      : readConstant(parameter, { isRpg: true, decimalComma: true, constant: (name) => this.constantNamed(name) });
    parameter.expectEnd();
    return constant;
  }

  readonly integer = (parameter: Cursor, what: string): number => {
    const constant = this.evaluate(parameter);
    if (constant.kind === "number" && /^[+-]?\d{1,10}$/.test(constant.text)) return Number(constant.text);
    if (constant.kind !== "symbolic") return fail("INVALID_DECLARATION", `${what} needs a whole number`);
    return fail("UNKNOWN_NAME", `${constant.name} is not defined${this.scope.suggest(constant.name, true)}`);
  };

  /** The name of a file or a format: a named constant's text, or else what is written. */
  readonly name = (parameter: Cursor): string => {
    const constant = this.constantNamed(parameter.key());
    return constant?.kind === "text" ? constant.text.trim() : parameter.peek().text;
  };

  private constantNamed(name: string): Constant | undefined {
    const definition = this.scope.constant(name);
    if (!definition) return undefined;
    return this.scope.guarded(definition, () => {
      const cursor = new Cursor(definition.tokens);
      if (!cursor.accept("CONST")) return this.evaluate(cursor);
      cursor.expect("(");
      return this.evaluate(new Cursor(readParenthesized(cursor)));
    });
  }

  private call(builtIn: string, cursor: Cursor): Constant {
    cursor.expect("(");
    const [operand, second] = parametersOf({ tokens: readParenthesized(cursor), place: {} });
    if (MEASURES.includes(builtIn)) return { kind: "number", text: String(this.measure(builtIn, operand, second)) };
    if (this.depth >= MAX_NESTED_CALLS) fail("LIMIT_EXCEEDED", `calls are nested more than ${MAX_NESTED_CALLS} deep`);
    this.depth++;
    try {
      return this.convert(builtIn, this.evaluate(operand));
    } finally {
      this.depth--;
    }
  }

  private convert(builtIn: string, constant: Constant): Constant {
    if (constant.kind === "text") return { ...constant, class: CONVERSIONS[builtIn] };
    if (constant.kind !== "hex") fail("INVALID_DECLARATION", `${builtIn} is read for character constants only`);
    const text = charsetOf(constant.class, this.page, false).decode(fromHex(constant.hex));
    return { kind: "text", class: CONVERSIONS[builtIn], text };
  }

  private measure(builtIn: string, operand: Cursor, all: Cursor | undefined): number {
    const isConstant = operand.peek().kind === "literal" || this.scope.constant(operand.key());
    if (isConstant) return this.measureConstant(builtIn, this.evaluate(operand));
    const { descriptor, occurs, type } = this.scope.named(operand);
    if (builtIn === "%ELEM") return occurs?.max ?? fail("INVALID_DECLARATION", "%ELEM needs an array");
    if (builtIn === "%DECPOS") return descriptor.scale ?? 0;
    if (builtIn === "%LEN" && type?.size !== undefined && !["DATE", "TIME", "TIMESTAMP"].includes(type.name))
      return type.size;
    return all && occurs && builtIn === "%SIZE" ? occurs.max * occurs.stride : descriptor.length;
  }

  private measureConstant(builtIn: string, constant: Constant): number {
    if (builtIn === "%ELEM" || builtIn === "%DECPOS") fail("INVALID_DECLARATION", `${builtIn} is read for fields only`);
    if (constant.kind !== "text" && constant.kind !== "hex")
      fail("INVALID_DECLARATION", `${builtIn} is read for fields and for character constants only`);
    const unit = constant.class === "alphanumeric" ? 1 : 2;
    const inBytes = builtIn === "%SIZE";
    if (constant.kind === "hex") return constant.hex.length / 2 / (inBytes ? 1 : unit);
    if (unit === 1) return this.page.encode(constant.text).length;
    return constant.text.length * (inBytes ? unit : 1);
  }
}
