// The patterns of --time-format, in any of the three spellings that people know, as the date library's.

/** By name: the digits after the seconds. */
export const UNIX_UNITS: Record<string, number | undefined> = {
  "%s": 0,
  unix: 0,
  "unix-ms": 3,
  "unix-us": 6,
  "unix-ns": 9,
};

const STRFTIME: Record<string, string> = {
  Y: "yyyy",
  y: "yy",
  m: "M",
  d: "d",
  e: "d",
  j: "o",
  H: "H",
  I: "h",
  M: "m",
  S: "s",
  f: "u",
  p: "a",
  b: "MMM",
  B: "MMMM",
  a: "EEE",
  A: "EEEE",
  z: "ZZ",
  Z: "z",
  F: "yyyy-M-d",
  T: "H:m:s",
  R: "H:m",
  D: "M/d/yy",
};

/** Where numbers stand with nothing between them, each has two digits. */
function fitted(pattern: string): string {
  const packed = /[yMdHhms]{2}/.test(pattern.replace(/(.)\1+/g, "$1"));
  return pattern.replace(/([MdHhms])\1*/g, (run) => (run.length > 2 ? run : run[0].repeat(packed ? 2 : 1)));
}

/** From `%d/%m/%Y`, `DD/MM/YYYY` or `dd/MM/yyyy`. Nothing if it has no year and month, or a code that is not known. */
export function libraryPattern(format: string): string | undefined {
  const pattern = format.includes("%")
    ? format.replace(/%-?(.)|[a-z]/gi, (found, code) => (code ? (STRFTIME[code] ?? "%") : `'${found}'`))
    : format
        .replace(/[YD]/g, (letter) => letter.toLowerCase())
        .replace(/S+/, "u")
        .replace("A", "a")
        .replace(/(?<!')T/, "'T'")
        .replace(/[XZx]+/, "ZZ");
  // In a date alone, mm can only be the month.
  const dated = /[Hh]/.test(pattern) ? pattern : pattern.replaceAll("m", "M");
  return /y/.test(dated) && /[Mo]/.test(dated) && !dated.includes("%") ? fitted(dated) : undefined;
}
