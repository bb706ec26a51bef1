// Generates items, constants and operations that both cobc and the manuals define. docs/internals/gnucobol.md lists what is left
// out, with the rule that cobc breaks there.

const digitsOf = (random, count) => Array.from({ length: count }, () => random(10)).join("");
const quoted = (random, most) =>
  `"${Array.from({ length: 1 + random(most) }, () => random.pick([..."ABQZabqz019 -$[^|~"])).join("")}"`;
const nines = (count) => (count > 0 ? `9(${count})` : "");

const EDITED = [
  ["ZZ9.99", 3, 2],
  ["ZZZZ", 4, 0],
  ["ZZ,ZZZ.ZZ", 5, 2],
  ["Z,ZZ9-", 4, 0],
  ["+999.99", 3, 2],
  ["-ZZ9", 3, 0],
  ["999.9+", 3, 1],
  ["$$,$$9.99", 4, 2],
  ["$$$.$$", 2, 2],
  ["$ZZ9.99CR", 3, 2],
  ["$**,**9.99DB", 5, 2],
  ["***.**", 3, 2],
  ["+++,++9", 5, 0],
  ["----9.9", 4, 1],
  ["--.--", 1, 2],
  ["99/99/99", 6, 0],
  ["99B99B0", 4, 0],
  ["Z0Z/Z9", 4, 0],
  ["ZZVZZ", 2, 2],
  ["$$$9-", 3, 0],
  ["*B**9", 4, 0],
  ["999", 3, 0, true],
  ["9V99", 1, 2, true],
];

function numericItem(random) {
  const usage = random.pick(["", "", "", "COMP-3", "COMP-3", "COMP", "COMP-5", "COMP-X", "COMP-6"]);
  const signed = usage !== "COMP-X" && usage !== "COMP-6" && random(3) > 0;
  const whole = random.pick([0, 1, 2, 3, 4, 5, 7, 9, 12]);
  const scale = whole === 0 ? 1 + random(4) : random.pick([0, 0, 1, 2, 5]);
  const sign =
    signed && !usage ? random.pick(["", "", "SIGN LEADING", "SIGN LEADING SEPARATE", "SIGN TRAILING SEPARATE"]) : "";
  const picture = `${signed ? "S" : ""}${nines(whole)}${scale ? "V" : ""}${nines(scale)}`;
  return { kind: "numeric", clauses: `PIC ${picture} ${usage} ${sign}`, usage, signed, whole, scale };
}

export function randomItem(random) {
  const size = 1 + random(random(4) ? 8 : 70);
  switch (random(12)) {
    case 0:
      return { kind: "alphabetic", clauses: `PIC A(${size})`, size };
    case 1:
    case 2:
      return { kind: "alphanumeric", clauses: `PIC X(${size}) ${random(3) ? "" : "JUSTIFIED"}`, size };
    case 3: {
      const picture = random.pick(["XXBXX", "X/X/X", "XX0X0", "BXXXB", "AB9X"]);
      return { kind: "alphanumeric-edited", clauses: `PIC ${picture}`, size: picture.length };
    }
    case 4:
    case 5: {
      const [picture, whole, scale, mustBlank] = random.pick(EDITED);
      const blank = mustBlank || (!picture.includes("*") && random(4) === 0) ? "BLANK WHEN ZERO" : "";
      return {
        kind: "numeric-edited",
        clauses: `PIC ${picture} ${blank}`,
        size: picture.replace("V", "").length,
        whole,
        scale,
        signed: /[-+CD]/.test(picture),
      };
    }
    case 6:
      return random(2)
        ? { kind: "float", clauses: random.pick(["COMP-1", "COMP-2"]), signed: true, whole: 5, scale: 3 }
        : { kind: "scaled", clauses: `PIC ${random.pick(["S99PP", "9PPP", "SPP99", "VP999"])}`, whole: 4, scale: 4 };
    default:
      return numericItem(random);
  }
}

/** A literal that the item holds exactly, or with `spare` one that may lose digits at both ends. */
function number(random, { whole, scale, signed }, spare = 0) {
  const before = digitsOf(random, random(whole + spare + 1));
  const after = digitsOf(random, random(scale + spare + 1));
  const magnitude = `${before || "0"}${after && `.${after}`}`;
  return (signed || spare) && random(2) && Number(magnitude) !== 0 ? `-${magnitude}` : magnitude;
}

const CHARACTERS = [
  "SPACE",
  "SPACES",
  "HIGH-VALUE",
  "HIGH-VALUES",
  "LOW-VALUE",
  "LOW-VALUES",
  "QUOTE",
  "QUOTES",
  "ALL SPACES",
];
const ZEROS = ["ZERO", "ZEROS", "ZEROES", "ALL ZEROS"];

function textConstant(random, subject, most) {
  const hex = () => `X"${Buffer.from(random.bytes(1 + random(Math.min(most, 3)))).toString("hex")}"`;
  const choices = [
    () => random.pick(CHARACTERS),
    () => `ALL ${quoted(random, 4)}`,
    () => quoted(random, most),
    hex,
    () => `ALL ${hex()}`,
  ];
  return random.pick(subject.kind === "alphabetic" ? choices : [...choices, () => random.pick(ZEROS)])();
}

export function valueFor(random, subject) {
  if (subject.kind === "scaled") return "ZERO";
  if (subject.kind === "numeric" || subject.kind === "float")
    return random(5) ? number(random, subject) : random.pick(ZEROS);
  return subject.kind === "numeric-edited" && random(3) === 0
    ? number(random, subject)
    : textConstant(random, subject, subject.size);
}

/** Whether a negative literal with the item's own scale is cut to zero in it. */
function isCutToMinusZero(literal, { whole, scale }) {
  const [, before, after = ""] = /^-(\d+)\.?(\d+)?$/.exec(literal) ?? [];
  return (
    before !== undefined && after.length === scale && Number(before.slice(whole ? -whole : Infinity) + after) === 0
  );
}

/** Whether a nonnumeric literal is all digits, and more of them than the item has before its point. */
function isLongerInteger(literal, { whole }) {
  const [, mark, content] = /^(X?)"(.*)"$/.exec(literal) ?? [];
  const characters = mark ? Buffer.from(content, "hex").toString("latin1") : (content ?? "");
  return /^\d+$/.test(characters) && characters.replace(/^0+/, "").length > whole;
}

export function senderFor(random, subject) {
  if (subject.kind.startsWith("alpha")) {
    return subject.kind !== "alphabetic" && random(8) === 0
      ? `${1 + random(99999)}`
      : textConstant(random, subject, subject.size + 3);
  }
  const isEdited = subject.kind === "numeric-edited";
  const sender = random.pick([
    () => random.pick(ZEROS),
    () => number(random, subject, isEdited ? 0 : 2),
    () => number(random, subject, isEdited ? 0 : 2),
    () => `"${digitsOf(random, 1 + random(isEdited ? subject.whole : 6))}"`,
    () => (isEdited && /PIC [-+$]/.test(subject.clauses) ? "ZERO" : `ALL "${digitsOf(random, 1 + random(3))}"`),
    () => random.pick(["HIGH-VALUES", "LOW-VALUES", "QUOTES"]),
  ])();
  return subject.kind === "numeric" && !subject.usage && isCutToMinusZero(sender, subject) ? sender.slice(1) : sender;
}

/** What the item is given, and what it is then compared with. */
export function comparisonFor(random, subject) {
  if (subject.kind.startsWith("alpha") || subject.kind === "numeric-edited") {
    const content = subject.kind === "numeric-edited" ? number(random, subject) : senderFor(random, subject);
    return [
      content,
      random(4) === 0 && subject.kind !== "numeric-edited" ? content : textConstant(random, subject, subject.size + 2),
    ];
  }
  const content = subject.kind === "float" ? String(random(2000) / 8 - 100) : number(random, subject);
  if (subject.kind === "numeric" && !subject.usage && !subject.signed && random(3) === 0) {
    const constant = textConstant(random, subject, 6);
    return [content, isLongerInteger(constant, subject) ? "SPACE" : constant];
  }
  return [
    content,
    random.pick([content, "ZERO", number(random, subject, 1).replace("-", ""), number(random, subject)]),
  ];
}
