// How the values of flags are read, and the refusal of one that would be dropped or is really a flag.

import { type Command, InvalidArgumentError, Option } from "commander";
import { refuse, type Terminal } from "./terminal.js";

export function wholeNumber(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

function isRepeatable({ parseArg, description, variadic }: Option): boolean {
  return variadic || parseArg === collect || description.includes("repeatable");
}

function checkIsValue({ flags, long }: Option, value: string, command: Command): void {
  const isPath = /<(file|folder)>/.test(flags);
  const isFlag = command.options.some((other) => other.long === value) || (isPath && /^--?[a-z]/i.test(value));
  if (!isFlag) return;
  const cure = isPath ? `; write ./${value} for a file of that name` : "";
  refuse(`${long} needs a value, but is followed by the flag ${value}${cure}`);
}

/** The last of a flag's values wins. That is a warning where a command only reads, and an error in a change. */
function checkRepeats(given: ReadonlyMap<Option, ReadonlySet<string>>, isChange: boolean, terminal: Terminal): void {
  for (const [option, values] of given) {
    if (values.size < 2 || isRepeatable(option)) continue;
    const cure = option.long === "--where" ? "; join the conditions with AND or OR, or make one run for each" : "";
    const message = `${option.long} is given more than once, and only its last value would count${cure}`;
    if (isChange || option.long === "--out") refuse(message);
    terminal.warn({ code: "INVALID_ARGUMENT", message: message.replace("would count", "counts") });
  }
}

/** Watches all the flags of a command that is about to be parsed. */
export function checkFlagValues(command: Command, terminal: Terminal): void {
  const given = new Map<Option, Set<string>>();
  for (const option of command.options.filter(({ required }) => required)) {
    command.on(`option:${option.name()}`, (value: string) => {
      checkIsValue(option, value, command);
      given.set(option, (given.get(option) ?? new Set<string>()).add(value));
    });
  }
  command.hook("preAction", () =>
    checkRepeats(given, command.args.length > 1 && command.opts().out !== undefined, terminal),
  );
}
