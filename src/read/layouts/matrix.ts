// A table with a row for each upper vertex and a column for each lower one. Without labels, they are numbered from 1.

import { BitrussError, quoted } from "../../runtime/errors.js";
import { isPlaceholder } from "../../values/missing.js";
import { isInteger, isNumber } from "../../values/numbers.js";
import { isIdName } from "../columns/roles.js";
import type { Reading } from "../options.js";
import { ambiguous } from "../options.js";
import { Char } from "../text/char.js";
import { sampleRows } from "../text/sample.js";
import { type Text, wholeLines } from "../text/text.js";
import { FieldRows, forEachRow, isEmptyField } from "./field-rows.js";
import { listDelimiter } from "./lists.js";

/** Whether a cell is an edge; nothing if it is a word that does not say. */
function isEdge(cell: string): boolean | undefined {
  const amount = cell.endsWith("%") ? cell.slice(0, -1).trimEnd() : cell;
  if (isNumber(amount)) return /[1-9]/.test(amount.split(/e/i)[0]);
  if (/^(true|t|yes|y|x|✓|✔)$/i.test(cell)) return true;
  return isPlaceholder(cell) || /^(false|f|no|n|[.–—])$/i.test(cell) ? false : undefined;
}

/** A single letter may as well be a label. */
function isCell(field: string): boolean {
  return isEdge(field) !== undefined && !/^[tfyn]$/i.test(field);
}

function allDifferent(labels: string[]): boolean {
  return new Set(labels).size === labels.length;
}

/** Under a header, numbers in the first column are labels if their heading names ids, and cells if one repeats or is missing. */
function numbersAreLabels([corner, ...others]: string[], firsts: string[]): boolean {
  if (others.every(isNumber) || (isIdName(corner) && !others.some(isIdName))) return true;
  if (!allDifferent(firsts) || !firsts.every(isInteger) || firsts.every((first) => /^[01]$/.test(first)))
    return false;
  throw ambiguous("the first column may hold labels or cells", "give --row-labels or --no-row-labels", 1);
}

export async function readMatrix(reading: Reading, text: Text): Promise<void> {
  const { options, report } = reading;
  const delimiter = listDelimiter(reading, text.head);
  const [top = [], ...below] = sampleRows(wholeLines(text.head), delimiter, options).map(
    ({ fields }) => fields,
  );
  const shorter = below.length > 0 && below.every((row) => row.length === top.length + 1);
  const corner = top[0] === "" && !top.slice(1).includes("") && allDifferent(top);
  const named =
    top.slice(1).some((field) => !isCell(field)) ||
    (!isCell(top[0] ?? "") && below.every(([first]) => isCell(first)));
  const header = options.header ?? (shorter || corner || named);
  const firsts = (header ? below : [top, ...below]).map(([first = ""]) => first);
  const labelled =
    options.rowLabels ??
    (firsts.some((first) => !isCell(first)) ||
      (header && (shorter || corner || numbersAreLabels(top, firsts))));
  report.header = header;

  const rows = new FieldRows(reading, ["u", "v", "value"]);
  const first = Number(labelled);
  let columns: { label: string | number }[] | undefined;
  let count = 0;
  await forEachRow(reading, text, delimiter, (fields) => {
    if (fields.count <= 1 && isEmptyField(fields, 0)) return;
    if (!columns) {
      reading.run.memory.setAside(100 * fields.count, "so many columns");
      columns = fields
        .texts()
        .slice(header && shorter ? 0 : first)
        .map((label, at) => ({ label: header ? label : at + 1 }));
      if (header) return;
    }
    if (fields.count !== first + columns.length)
      throw new BitrussError("INPUT", `expected ${first + columns.length} cells, but found ${fields.count}`);
    const vertex = labelled ? 0 : { label: ++count };
    for (let at = first; at < fields.count; at++) {
      const zero =
        isEmptyField(fields, at) ||
        (fields.end === fields.start + 1 && fields.bytes[fields.start] === Char.Zero);
      const edge = !zero && isEdge(fields.text(at));
      if (edge === undefined && !options.where)
        throw ambiguous(
          `the cell ${quoted(fields.text(at))} does not say whether there is an edge`,
          `choose the cells that are edges with --where 'value in (a,b)'`,
        );
      if (edge !== false) rows.add(fields, vertex, columns[at - first], at);
    }
  });
}
