// A table with a row for each upper vertex and a column for each lower one. Without labels, they are numbered from 1.

import { BitrussError } from "../../runtime/errors.js";
import type { Reading } from "../options.js";
import { Char } from "../text/char.js";
import { isNumber, sampleRows } from "../text/sample.js";
import { type Text, wholeLines } from "../text/text.js";
import { FieldRows, forEachRow, isEmptyField } from "./field-rows.js";
import { listDelimiter } from "./lists.js";

const NO_EDGE = /^([-+]?0*[.,]?0*(e[-+]?\d+)?|false|na|nan|null)$/i;

function isCell(field: string): boolean {
  return isNumber(field) || NO_EDGE.test(field) || /^(true|x)$/i.test(field);
}

function allDifferent(labels: string[]): boolean {
  return new Set(labels).size === labels.length;
}

export async function readMatrix(reading: Reading, text: Text): Promise<void> {
  const { options, report } = reading;
  const delimiter = listDelimiter(reading, text.head);
  const [top = [], ...below] = sampleRows(wholeLines(text.head), delimiter, options.comment).map(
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
    firsts.some((first) => !isCell(first)) ||
    (header && (shorter || corner || (firsts.length > 2 && allDifferent(firsts))));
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
      if (!zero && !NO_EDGE.test(fields.text(at))) rows.add(fields, vertex, columns[at - first], at);
    }
  });
}
