// The one grammar of numbers. A number stays text, in JSON's spelling, so that no digit is lost.

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

export type DecimalMark = "." | ",";

/** By decimal mark: a sign, digits that may be in groups, a fraction and an exponent. */
const SPELLINGS = {
  ".": /^([-+\u2212]?)(\d*|[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3})+)(?:\.(\d*))?([eE][-+]?\d+)?$/,
  ",": /^([-+\u2212]?)(\d*|[1-9]\d{0,2}(?:[.'’ \xa0\u202f]\d{3})+)(?:,(\d+))?([eE][-+]?\d+)?$/,
};
/** A double keeps this many digits. */
const SAFE_DIGITS = 15;

/** The number that a text is under this decimal mark, if any. Zeros in front are dropped. */
export function numberUnder(mark: DecimalMark, text: string): string | undefined {
  const [, sign, grouped = "", fraction = "", exponent = ""] = SPELLINGS[mark].exec(text) ?? [];
  if (grouped === "" && fraction === "") return undefined;
  const whole = grouped.replace(/\D/g, "").replace(/^0+/, "") || "0";
  return `${sign && sign !== "+" ? "-" : ""}${whole}${fraction && `.${fraction}`}${exponent}`;
}

/** Under either mark. */
export function isNumber(text = ""): boolean {
  return (numberUnder(".", text) ?? numberUnder(",", text)) !== undefined;
}

export function isInteger(text = ""): boolean {
  return /^-?\d+$/.test(text);
}

/** As 007 is, which is a code and no amount. */
export function isPadded(text: string): boolean {
  return /^[-+]?0\d/.test(text);
}

/** A number without its sign as 0.DIGITS × 10^power, with no zero at either end of the digits. */
export function significant(number: string): { digits: string; power: number } {
  const [mantissa, exponent = 0] = number.replace(/^-/, "").split(/e/i);
  const [whole, fraction = ""] = mantissa.split(".");
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return first < 0
    ? { digits: "", power: Number.NEGATIVE_INFINITY }
    : { digits: all.slice(first, end), power: whole.length - first + Number(exponent) };
}

export function compareTexts(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Exactly. Only the sign of the result matters. */
export function compareNumbers(a: string, b: string): number {
  const [x, y] = [Number(a), Number(b)];
  if (x !== y) return x - y;
  if (a.length <= SAFE_DIGITS && b.length <= SAFE_DIGITS) return 0;
  const [first, second] = [a, b].map(significant);
  return (x < 0 ? -1 : 1) * (first.power - second.power || compareTexts(first.digits, second.digits));
}

/** The shortest decimal that 32 bits store as this value: 0.7, and not 0.699999988. */
export function shortestFloat32(value: number): number {
  for (let digits = 6; digits < 10 && !Number.isInteger(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
