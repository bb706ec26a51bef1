// Runs `inspect` as a command, and then `decode` with the flags that it printed.

import { expect } from "vitest";
import { cli } from "../../support/helpers.js";

export function inspected(source, data, ...flags) {
  const { status, stdout, stderr } = cli(["inspect", source, data, "--json", ...flags]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** It must end well, and by default with no warning about the data. */
export function rowsUnder(source, data, flags, warnings = 0) {
  const { status, stdout, stderr } = cli(["decode", source, data, ...flags]);
  const said = stderr.split("\n").filter((line) => /^(warning|error)/.test(line) && !line.includes(`${source}:`));
  expect([status, said.length], stderr).toEqual([0, warnings]);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** The words of the last hint that a failed or doubtful command gave. */
export function hintIn(stderr) {
  const line = [...stderr.matchAll(/read it with (--.*?)(?:, and without|; or give| \(record|$)/gm)].at(-1)?.[1];
  return line?.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"|"$/g, ""));
}
