// One table of typed columns, as each format stores it.

import * as arrow from "@uwdata/flechette";
import { parquetWriteBuffer } from "hyparquet-writer";

const ARROW_TYPES = {
  integer: arrow.int32(),
  real: arrow.float64(),
  float: arrow.float32(),
  text: arrow.utf8(),
  boolean: arrow.bool(),
  time: arrow.timestamp(arrow.TimeUnit.MILLISECOND, "UTC"),
};
const PARQUET_TYPES = {
  integer: "INT32",
  real: "DOUBLE",
  float: "FLOAT",
  text: "STRING",
  boolean: "BOOLEAN",
  time: "TIMESTAMP",
};

const csvCell = (cell) =>
  cell instanceof Date
    ? cell.toJSON()
    : /[",\n]/.test(cell)
      ? `"${cell.replaceAll('"', '""')}"`
      : (cell ?? "");
const mapTypes = (types, make) => Object.fromEntries(Object.keys(types).map((name) => [name, make(name)]));

/** Each takes rows as objects, and the columns' types by name. */
export const SAVED = {
  csv: (rows, types) =>
    Buffer.from(
      [Object.keys(types), ...rows.map((row) => Object.keys(types).map((name) => csvCell(row[name])))].join(
        "\n",
      ),
    ),
  ndjson: (rows) => Buffer.from(rows.map((row) => JSON.stringify(row)).join("\n")),
  parquet: (rows, types) =>
    Buffer.from(
      parquetWriteBuffer({
        columnData: Object.entries(types).map(([name, type]) => ({
          name,
          type: PARQUET_TYPES[type],
          data: rows.map((row) => row[name]),
        })),
      }),
    ),
  arrow: (rows, types, format = "stream") =>
    Buffer.from(
      arrow.tableToIPC(
        arrow.tableFromArrays(
          mapTypes(types, (name) => rows.map((row) => row[name])),
          { types: mapTypes(types, (name) => ARROW_TYPES[types[name]]) },
        ),
        { format },
      ),
    ),
};
