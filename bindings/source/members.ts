// What the readers of all languages share: members that a source copies, and the records that it yields.

import { isBytes } from "../arguments.js";
import type { Rules } from "../dialects/rules.js";
import type { CodePage } from "../encoding/code-page.js";
import { advise, type Diagnostic, fail, type Place, type Warn } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import type { Line } from "../syntax/tokens.js";
import { type Decoding, MAX_SOURCE_BYTES, sourceLines } from "./decode.js";

const MAX_COPY_DEPTH = 32;
const MAX_COPIES = 10_000;

/** A language that definitions are read from. */
export type Language = "cobol" | "rpg" | "dds";

/** What COPY, /COPY, EXTNAME or REF asks for. */
export interface MemberRequest {
  readonly name: string;
  /** The library or source file named with it, if any. */
  readonly library?: string;
  readonly language: Language;
}

/** Finds a member's source, or returns nothing. Its `file` is shown in errors. */
export type Resolver = (
  request: MemberRequest,
) => string | Uint8Array | { readonly file: string; readonly source: string | Uint8Array } | undefined;

/** What an FD or SD entry says of its records. */
export interface FileDescription {
  readonly name: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly isVarying: boolean;
}

/** One record of a source. It is built when asked for, so that a fault in it blocks no other. */
export interface SourceRecord {
  readonly name: string;
  /** A level-77 item or a standalone field, which is chosen by default only if there is nothing else. */
  readonly isStandalone: boolean;
  /** The FD or SD that it stands under. The records of one file share the object. */
  readonly file?: FileDescription;
  /** A fault that stands before it and in no record, such as a missing member, and so may have cost one. */
  readonly lostBefore?: Diagnostic;
  build(): Layout;
}

/** What the readers share while one source and its members are read. */
export class Reading {
  /** About the source as a whole; every record gets them. */
  readonly warnings: Diagnostic[] = [];
  readonly warn: Warn = (warning) => {
    if (this.warnings.length < 100) this.warnings.push(warning);
  };
  /** The code page that the source's own options name. */
  chosenPage?: CodePage;
  private readonly open: (string | undefined)[] = [];
  private copies = 0;
  private size = 0;

  constructor(
    readonly rules: Rules,
    private readonly decoding: Omit<Decoding, "warn">,
    private readonly resolver?: Resolver,
  ) {}

  refuseMissing(name: string, place: Place): never {
    const cure = advise`give its folder with ${{ copyPath: null }} (in parseLayout, a resolver)`;
    return fail("MISSING_MEMBER", advise`the member ${name} was not found; ${cure}`, place);
  }

  /** Finds a member and decodes it. */
  member(request: MemberRequest, place: Place): { file: string; lines: Line[] } {
    const { name } = request;
    const found = this.resolver?.(request);
    if (found === undefined || found === null) this.refuseMissing(name, place);
    const { file, source } = typeof found === "string" || isBytes(found) ? { file: name, source: found } : found;
    this.size += source?.length ?? 0;
    if (this.size > MAX_SOURCE_BYTES)
      fail("LIMIT_EXCEEDED", `the copied members are larger than ${MAX_SOURCE_BYTES} bytes`, place);
    return { file, lines: sourceLines(source, { ...this.decoding, file, warn: this.warn }) };
  }

  /** Runs `read` inside a member, guarding against runaway growth and, if it has an `identity`, against cycles. */
  within<Result>(identity: string | undefined, name: string, place: Place, read: () => Result): Result {
    if (this.open.length >= MAX_COPY_DEPTH)
      fail("LIMIT_EXCEEDED", `members are nested more than ${MAX_COPY_DEPTH} deep`, place);
    if (++this.copies > MAX_COPIES) fail("LIMIT_EXCEEDED", `more than ${MAX_COPIES} members are copied`, place);
    if (identity !== undefined && this.open.includes(identity.toUpperCase())) {
      const message = `the member ${name} includes itself, directly or through others`;
      fail("LIMIT_EXCEEDED", message, { ...place, rule: "copy-cycle" });
    }
    this.open.push(identity?.toUpperCase());
    try {
      return read();
    } finally {
      this.open.pop();
    }
  }

  /** Gives a member's lines to `read`. */
  include<Result>(request: MemberRequest, place: Place, read: (lines: Line[]) => Result): Result {
    const { name, library = "", language } = request;
    const { file, lines } = this.member(request, place);
    // RPG members guard themselves with /IF, so there a cycle is left to the depth limit.
    const identity = language === "rpg" ? undefined : `${language} ${library} ${file} ${name}`;
    return this.within(identity, name, place, () => read(lines));
  }
}
