// A row that starts with a hashtag, or with a spreadsheet's #N/A, looks just like a comment.

import { quoted } from "../../runtime/errors.js";
import { isPlaceholder } from "../../values/missing.js";
import { isInteger } from "../../values/numbers.js";
import { ambiguous } from "../options.js";
import { BLANKS } from "../text/fields.js";
import { type SampleRow, sampleRows } from "../text/sample.js";
import { isHeader } from "./header.js";

export interface Surroundings {
  delimiter: string;
  header?: string[];
  /** The first rows, and whether their ids are integers. */
  sample: SampleRow[];
  integers: boolean;
}

/**
 * Whether a line that begins with a comment mark, below any header, is a row all the same. It is an error if it could be
 * either. `atTop` says that no row has come yet.
 */
export function isMarkedRow(
  text: string,
  { delimiter, header, sample, integers }: Surroundings,
  atTop: boolean,
): boolean {
  const [row] = sampleRows(Buffer.from(`${text}\n`), delimiter, { comment: "" });
  const { fields } = row;
  const width = (header ?? sample[0]?.fields ?? fields).length;
  if (fields.length < 2 || fields.length !== width || /^.([#%]|\s*$)/.test(fields[0])) return false;
  if (isPlaceholder(fields[0])) return true;
  const isProse = /^\s*.\s/.test(text);
  if (isProse && (!header || delimiter === BLANKS || text.includes(`${delimiter} `))) return false;
  if (header && !isProse && !integers) return true;
  if (!header) {
    const unmarked = { ...row, fields: [fields[0].slice(1), ...fields.slice(1)] };
    const isNote = delimiter === BLANKS && atTop && (!isInteger(fields[1]) || /[:=]$/.test(fields[0]));
    if (integers || isNote || (atTop && isHeader(unmarked, sample))) return false;
  }
  throw ambiguous(
    `${quoted(text)} may be a comment or a row`,
    `--comment '' reads such lines as rows, and --comment '${fields[0][0]}' passes over them`,
  );
}
