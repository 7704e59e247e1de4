// Reads Matrix Market coordinate files: rows are the upper side and columns the lower. Every stored entry is an
// edge, whatever its value, and in a symmetric matrix one off the diagonal stands for two.

import { BitrussError } from "../../runtime/errors.js";
import type { Reading } from "../options.js";
import { BLANKS, type Fields } from "../text/fields.js";
import type { Text } from "../text/text.js";
import { FieldRows, forEachRow, integerField } from "./field-rows.js";

export const BANNER = /^\s*%%?\s*MatrixMarket\b(.*)/i;

export async function readMatrixMarket(reading: Reading, text: Text): Promise<void> {
  const kind = BANNER.exec(text.head.toString())?.[1] ?? "";
  if (/\b(array|vector)\b/i.test(kind))
    throw new BitrussError(
      "INPUT",
      "this is a dense Matrix Market array; only coordinate matrices are read",
      { line: 1 },
    );
  const symmetric = /symmetric|hermitian/i.test(kind);
  const rows = new FieldRows(
    reading,
    /pattern/i.test(kind) ? ["row", "column"] : ["row", "column", "value"],
    { symmetric },
  );
  reading.sided = true;
  let size: number[] | undefined;
  let entries = 0;
  const visit = (fields: Fields): void => {
    if (fields.count === 0) return;
    if (size === undefined) {
      size = [0, 1, 2].map((at) => integerField(fields, at, "the size line: rows, columns and entries"));
      if (symmetric && size[0] !== size[1])
        throw new BitrussError(
          "INPUT",
          `only a square matrix can be symmetric, and this is ${size[0]} × ${size[1]}`,
        );
      return;
    }
    const row = integerField(fields, 0, "a row and a column number");
    const column = integerField(fields, 1, "a row and a column number");
    if (row < 1 || column < 1 || row > size[0] || column > size[1])
      throw new BitrussError(
        "INPUT",
        `entry (${row}, ${column}) is outside the ${size[0]} × ${size[1]} matrix`,
      );
    entries++;
    rows.add(fields, { label: row }, { label: column }, 2);
  };
  await forEachRow(reading, text, BLANKS, visit, { marks: "%#" });
  if (size === undefined) throw new BitrussError("INPUT", "the Matrix Market size line is missing");
  if (entries !== size[2])
    throw new BitrussError("INPUT", `the size line promises ${size[2]} entries, but there are ${entries}`);
}
