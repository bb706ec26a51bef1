// Holds every code page to ICU's uconv, in both directions.

import { expect, test } from "vitest";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { hex, run } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";
import { MIXED_PAGES, SINGLE_BYTE_PAGES } from "./pages.js";

const ICU_NAMES = {
  "1047-swaplfnl": "IBM1047_LF",
  1250: "cp1250",
  1251: "cp1251",
  1252: "cp1252",
  "8859-15": "iso-8859-15",
  latin1: "iso-8859-1",
};
const NOT_IN_ICU = ["423", "880", "905", "924", "1027", "28709"];
const BYTES = [...Array(256).keys()];
const icuName = (name) => ICU_NAMES[name] ?? `ibm-${name}`;
const uconv = (from, to, input) =>
  run("uconv", ["--callback", "skip", "--no-fallback", "-f", from, "-t", to], { input: Buffer.from(input) }).bytes;

/** What uconv and the page read each sequence as, with "" for no character. */
function readBoth(name, sequences) {
  const input = sequences.flatMap((bytes) => [...bytes, 0]);
  const theirs = uconv(icuName(name), "utf-8", input).toString().split("\0").slice(0, -1);
  const ours = sequences.map((bytes) => {
    try {
      return codePage(name).decode(Uint8Array.from(bytes));
    } catch (error) {
      if (error.code !== "INVALID_DATA") throw error;
      return "";
    }
  });
  return { theirs, ours };
}

function expectSameAsIcu(name, sequences, fewest) {
  const { theirs, ours } = readBoth(name, sequences);
  expect(ours.join("\0") === theirs.join("\0")).toBe(true);
  const text = theirs.join("");
  expect(text.length).toBeGreaterThan(fewest);
  expect(hex(codePage(name).encode(text)) === hex(uconv("utf-8", icuName(name), text))).toBe(true);
}

describeWith("uconv", "the tables", () => {
  const singles = BYTES.slice(1).map((byte) => [byte]);

  test.each(SINGLE_BYTE_PAGES.filter((name) => !NOT_IN_ICU.includes(name)))("%s", (name) =>
    expectSameAsIcu(name, singles, 200),
  );

  test.each(MIXED_PAGES)("%s", (name) => {
    const halves = BYTES.slice(0x41, 0xff);
    const doubles = [[0x40, 0x40], ...halves.flatMap((lead) => halves.map((trail) => [lead, trail]))];
    const unshifted = singles.filter(([byte]) => byte !== 0x0e && byte !== 0x0f);
    expectSameAsIcu(name, [...unshifted, ...doubles.map((code) => [0x0e, ...code, 0x0f])], 9000);
  });

  test.each([
    ["1027", "939"],
    ["28709", "937"],
  ])("%s is the single-byte half of %s", (half, mixed) => {
    const bytes = BYTES.filter((byte) => byte !== 0x0e && byte !== 0x0f);
    const ours = bytes.map((byte) => codePage(half).characters[byte]).join("");
    expect(ours.replaceAll("\ufffd", "")).toBe(uconv(`ibm-${mixed}`, "utf-8", bytes).toString());
  });

  test("924 has the characters of ISO 8859-15, each once", () => {
    expect([...codePage("924").characters].sort()).toEqual([...uconv("iso-8859-15", "utf-8", BYTES).toString()].sort());
  });
});
