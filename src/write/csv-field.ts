// Text as a field of CSV or TSV that no spreadsheet will run. The report's script uses this too.

import { isNumber } from "../values/numbers.js";
import { FORMULA, NEEDS_QUOTES } from "../values/own-files.js";

export function csvField(text: string, raw = false): string {
  const inert = !raw && FORMULA.test(text) && !isNumber(text);
  return inert || NEEDS_QUOTES.test(text) ? `"${inert ? "'" : ""}${text.replaceAll('"', '""')}"` : text;
}
