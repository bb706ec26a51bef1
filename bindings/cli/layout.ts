// The layout command: the fields of each record, as a table or as JSON.

import { type Command, Option } from "commander";
import type { Field, Layout } from "../index.js";
import { layoutFile } from "../node/index.js";
import { addAsFlag, finishCommand } from "./flags.js";
import { type Flags, formatTable, jsonOf, printable, type Terminal } from "./terminal.js";

const SHOWN_BYTES = 12;

function typeOf(field: Field, fields: readonly Field[]): string {
  const { type, picture, digits, scale, format, varying, sign, occurs, redefines, renames } = field;
  const counter = occurs?.dependingOn === undefined ? "" : ` by ${fields[occurs.dependingOn].name}`;
  return [
    varying && "varying",
    type,
    picture ?? (digits ? `${digits}:${scale ?? 0}` : format),
    sign && `sign ${sign}`,
    occurs && `x${occurs.max}${counter}`,
    redefines && `redefines ${redefines}`,
    renames && "renames",
  ]
    .filter(Boolean)
    .join(" ");
}

function describe(layout: Layout, bytes: Uint8Array | undefined): string {
  const image = bytes && Buffer.from(bytes);
  const parents = new Set(layout.fields.map(({ parent }) => parent));
  const depths: number[] = [];
  const rows = layout.fields.map((field, index) => {
    const depth = field.parent === undefined ? 1 : depths[field.parent] + 1;
    depths.push(depth);
    const { level = depth, name, offset, length } = field;
    const digits = image?.toString("hex", offset, offset + Math.min(length, SHOWN_BYTES)).toUpperCase();
    const initial = digits && !parents.has(index) ? digits + (length > SHOWN_BYTES ? "..." : "") : "";
    return [
      String(level).padStart(2, "0"),
      "  ".repeat(depth - 1) + name,
      String(offset),
      String(length),
      typeOf(field, layout.fields),
      initial,
    ];
  });
  const heading = formatTable(
    [[`${layout.name}: ${layout.length} bytes, ${layout.dialect.name}, code page ${layout.dialect.codePage}`]],
    [],
  );
  return `${heading}\n${formatTable([["Level", "Name", "Offset", "Length", "Type", "Initial bytes"], ...rows], [0, 2, 3])}`;
}

async function layout(terminal: Terminal, source: string, { backend, ...flags }: Flags): Promise<void> {
  const options = { ...flags, initialBytes: !flags.json && !flags.typescript };
  const { records, typescript, initialBytes } = await layoutFile(terminal.inputs(source)[0], terminal.options(options));
  if (typescript !== undefined) return terminal.print(typescript.trimEnd().split("\n").map(printable).join("\n"));
  if (!initialBytes) return terminal.print(jsonOf({ records }));
  await terminal.print(records.map((record, index) => describe(record, initialBytes[index])).join("\n\n"));
}

export function addLayout(program: Command, terminal: Terminal): void {
  const command = program
    .command("layout")
    .description("show the fields of each record, or of the one named")
    .option("--json", "as JSON, which can be given as a source later")
    .addOption(new Option("--typescript", "as the interface of the objects that readRecord gives").conflicts("json"))
    .action((source: string, flags: Flags) => layout(terminal, source, flags));
  finishCommand(addAsFlag(command), false, "account.cpy --dialect gnucobol");
}
