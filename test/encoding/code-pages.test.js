import { expect, test } from "vitest";
import "../../bindings/cli/mixed-pages.ts";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { dialect } from "../../bindings/index.ts";
import { errorOf, filled, hex, run } from "../support/helpers.js";
import { describeWith } from "../support/needs.js";

const EBCDIC = "037 273 277 278 280 284 285 297 500 871 1047 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149".split(
  " ",
);
const iconv = (from, to, input) => run("iconv", ["-c", "-f", from, "-t", to], { input }).bytes;

describeWith("GNU iconv", "the tables", () => {
  test.each([...EBCDIC.map((name) => [name, `IBM${name}`]), ["latin1", "ISO-8859-1"], ["1252", "CP1252"]])(
    "%s",
    (name, iconvName) => {
      const characters = iconv(iconvName, "UTF-8", Buffer.from([...Array(256).keys()])).toString();
      const bytes = iconv("UTF-8", iconvName, characters);
      expect(characters.length).toBeGreaterThan(250);
      expect([codePage(name).decode(bytes), hex(codePage(name).encode(characters))]).toEqual([characters, hex(bytes)]);
    },
  );

  test.each(["930", "933", "935", "937", "939"])("%s", (name) => {
    const codes = [...Array(0xbf * 0xbf).keys()].flatMap((index) => [
      0x0e,
      0x40 + Math.floor(index / 0xbf),
      0x40 + (index % 0xbf),
      0x0f,
      0x40 + (index % 0xbf),
    ]);
    const characters = iconv(`IBM${name}`, "UTF-8", Buffer.from(codes)).toString();
    expect(new Set(characters).size).toBeGreaterThan(9000);
    const bytes = codePage(name).encode(characters);
    expect(
      [codePage(name).decode(bytes), iconv(`IBM${name}`, "UTF-8", bytes).toString()].map((read) => read === characters),
    ).toEqual([true, true]);
    // iconv does not read back what it writes for these two in pages 930 and 939.
    const others = characters.replace(/[~\\]/g, "");
    expect(Buffer.compare(codePage(name).encode(others), iconv("UTF-8", `IBM${name}`, others))).toBe(0);
  });
});

test("a character that the page lacks is an error, and a figurative constant never goes through the page", () => {
  expect(hex(filled("PIC X", "'€'", dialect("ibm", { codePage: "IBM-1140" })))).toBe("9F");
  expect(errorOf(() => filled("PIC X", "'€'", dialect("ibm"))).message).toBe(
    'code page 037 has no character "€" (U+20AC)',
  );
  for (const name of [...EBCDIC, "latin1"])
    expect(hex(filled("PIC XX", "HIGH-VALUES", dialect("ibm", { codePage: name })))).toBe("FFFF");
});
