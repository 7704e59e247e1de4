// The conditions of --where.

import { BitrussError, quoted } from "../runtime/errors.js";
import { textOf, type Value } from "./value.js";

export interface Condition {
  column: string;
  /** `name` is the column's, for an error. A missing value passes no test. */
  holds(value: Value, name: string): boolean;
}

const CONDITION = /^\s*([^<>=!\s][^<>=!]*?)\s*(<=|>=|!=|==?|<|>)\s*(?![<>=])(.*?)\s*$/s;
const NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
/** By operator: whether it holds for a value that is less, equal or greater. */
const HOLDS: Record<string, number[]> = {
  "=": [0, 1, 0],
  "==": [0, 1, 0],
  "!=": [1, 0, 1],
  "<": [1, 0, 0],
  "<=": [1, 1, 0],
  ">": [0, 0, 1],
  ">=": [0, 1, 1],
};

function exactly(text: string): number | bigint {
  return text.length > 15 && /^-?\d+$/.test(text) ? BigInt(text) : Number(text);
}

export function parseCondition(text: string): Condition {
  const [, column, operator, operand] = CONDITION.exec(text) ?? [];
  if (column === undefined)
    throw new BitrussError(
      "USAGE",
      `--where takes a column, one of = != < <= > >=, and a value, not ${quoted(text)}`,
    );
  const numeric = NUMBER.test(operand);
  const wanted = numeric ? exactly(operand) : operand.replace(/^(["'])(.*)\1$/s, "$2");
  const holds = HOLDS[operator];
  return {
    column,
    holds(value, name) {
      const own = textOf(value);
      if (numeric && (own === "" || Number.isNaN(value))) return false;
      if (numeric && typeof value !== "number" && !NUMBER.test(own))
        throw new BitrussError(
          "INPUT",
          `--where compares column ${quoted(name)} with a number, but it holds ${quoted(own)}`,
        );
      if (value === null || value === undefined) return wanted === "" && holds[1] === 1;
      const compared = numeric ? exactly(own) : own;
      return holds[compared < wanted ? 0 : compared > wanted ? 2 : 1] === 1;
    },
  };
}
