// Text that splits into fields like an edge list, but looks like something else.

import { isInteger, isNumber } from "../../values/numbers.js";
import { foreign } from "../foreign.js";
import { ambiguous } from "../options.js";

export const COUNTS_FIRST = "each row's first number counts the others (cut -d' ' -f2- drops it)";
/** An edge has a few attributes. With this many integers in a row, it is hardly one. */
const WIDE_ROW = 8;

export function beginsWithCounts(rows: string[][]): boolean {
  return (
    new Set(rows.map(({ length }) => length)).size > 1 &&
    rows.every((row) => row[0] === String(row.length - 1))
  );
}

/** A line of the hyperedges and the vertices, then the vertices of each hyperedge. */
function isHmetis([first, ...rest]: string[][], whole: boolean): boolean {
  const [lines, vertices, format = 0] = first.map(Number);
  const sized = first.length <= 3 && [0, 1, 10, 11].includes(format) && rest.length > 2;
  const expected = lines + (format >= 10 ? vertices : 0);
  const inRange = (row: string[]): boolean =>
    row.slice(format % 10).every((id) => Number(id) >= 1 && Number(id) <= vertices);
  return (
    sized &&
    (whole ? rest.length === expected : rest.length <= expected) &&
    rest.slice(0, lines).every(inRange) &&
    rest.some((row) => row.length !== rest[0].length)
  );
}

function isMatrix(rows: string[][]): boolean {
  const labels = rows.map(([first]) => first);
  const labelled = new Set(labels).size === labels.length && labels.some((label) => !/^[01]?$/.test(label));
  const cells = rows.flatMap((row) => row.slice(Number(labelled)));
  const zeros = cells.filter((cell) => Number(cell) === 0).length;
  const binary = cells.every((cell) => /^([01](\.0*)?)?$/.test(cell));
  const regular =
    rows.length > 2 &&
    rows.every((row) => row.length === rows[0].length && row.length > 2 + Number(labelled));
  return (
    regular &&
    zeros > 0 &&
    (binary || (zeros > cells.length / 2 && cells.every((cell) => cell === "" || isNumber(cell))))
  );
}

/** `whole` says that the file has no other rows. */
export function refuseOtherLayouts(body: string[][], header: string[] | undefined, whole: boolean): void {
  const other = otherLayout(body, header, whole);
  if (other) throw ambiguous(other, "--columns 1,2 reads the first two fields as an edge");
}

/** What the rows under any header look like, with the flag that reads that. */
function otherLayout(body: string[][], header: string[] | undefined, whole: boolean): string | undefined {
  const rows = body.map((row) => row.slice(0, row.findLastIndex((field) => field !== "") + 1));
  const lengths = new Set(rows.map(({ length }) => length));
  const longest = Math.max(...lengths);
  const integers = rows.every((row) => row.every(isInteger));
  if (rows.length === 0) return undefined;
  if (isMatrix(body) || (rows[0][0] === "" && isMatrix(body.slice(1))))
    return "this looks like a matrix; --from matrix reads it as one";
  if (header && !header.slice(1).every((name) => /^\D*\d+$/.test(name))) return undefined;
  if (integers && isHmetis(rows, whole))
    throw foreign("an hMETIS hypergraph", "drop its first line, and give --from baskets");
  if (integers && rows.length <= 2 && lengths.size === 1 && longest >= WIDE_ROW)
    return "there are only one or two rows, and they are long; --from edge-index reads all upper ends from one and all lower ends from the other";
  const flags =
    "--from adjacency reads a vertex and its neighbours from each line, and --from baskets only lower vertices";
  const alike =
    integers || rows.every((row) => !row.some(isNumber) && !row.some((field) => /^[{[]/.test(field)));
  const ascending =
    rows.length > 3 && rows.every((row) => row.slice(1).every((id, at) => Number(id) > Number(row[at])));
  if (alike && lengths.size > 1 && (longest > 3 || lengths.size > 2 || (ascending && longest > 2)))
    return `rows have different lengths, as lists do${beginsWithCounts(rows) ? `, and ${COUNTS_FIRST}` : ""}; ${flags}`;
  return integers && longest >= WIDE_ROW
    ? `a row has ${longest} integers, as a list has; ${flags}`
    : undefined;
}
