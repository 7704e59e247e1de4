// The text of --where: tests, joined by "and", which binds tighter, and by "or".

import { BitrussError, quoted } from "../../runtime/errors.js";

export interface Bound {
  text: string;
  inQuotes: boolean;
}

/** `in` is `=` with several bounds, and `not in` is `!=`. */
export interface Test {
  column: string;
  operator: "=" | "!=" | "<" | "<=" | ">" | ">=";
  bounds: Bound[];
}

const OPERATOR = /!=|<>|[<>=]=?|\s(not\s{1,9})?in\s{0,9}\(/i;
const JOINER = /\s(and|or)\s|&&|\|\|/gi;
const SPELLED: Record<string, Test["operator"]> = { "==": "=", "<>": "!=" };

/** The text with all that stands in quotes blanked out. An apostrophe inside a word opens and closes nothing. */
function masked(text: string): string {
  const characters = text.split("");
  for (let open = 0; open < text.length; open++) {
    if (!`'"`.includes(text[open]) || /[^\s=<>(,&|]/.test(text[open - 1] ?? "")) continue;
    let close = text.indexOf(text[open], open + 1);
    while (close >= 0 && /[^\s=<>!),&|]/.test(text[close + 1] ?? ""))
      close = text.indexOf(text[open], close + 1);
    if (close < 0) continue;
    characters.fill("_", open + 1, close);
    open = close;
  }
  return characters.join("");
}

function boundOf(spelled: string): Bound {
  const text = spelled.trim();
  const inQuotes = text.length > 1 && `'"`.includes(text[0]) && text.at(-1) === text[0];
  return { text: inQuotes ? text.slice(1, -1) : text, inQuotes };
}

function wrong(reason: string): BitrussError {
  return new BitrussError("USAGE", `--where ${reason}`);
}

function parseTest(text: string): Test {
  const found = OPERATOR.exec(masked(text));
  const column = boundOf(text.slice(0, found?.index)).text;
  if (!found || column === "")
    throw wrong(`takes a column, one of = != < <= > >= in, and a value, not ${quoted(text)}`);
  const rest = text.slice(found.index + found[0].length).trim();
  if (!found[0].endsWith("(")) {
    const operator = SPELLED[found[0]] ?? found[0];
    if (rest === "" && /[<>]/.test(operator)) throw wrong(`needs a value after ${quoted(text)}`);
    return { column, operator, bounds: [boundOf(rest)] };
  }
  let at = 0;
  const bounds = masked(rest.slice(0, -1))
    .split(",")
    .map(({ length }) => {
      at += length + 1;
      return boundOf(rest.slice(at - length - 1, at - 1));
    });
  if (!rest.endsWith(")") || bounds.some(({ text, inQuotes }) => text === "" && !inQuotes))
    throw wrong(`takes a list as in (a,b), not ${quoted(text)}`);
  return { column, operator: found[1] ? "!=" : "=", bounds };
}

/** A row passes if it passes all tests of one of the lists. A word joins two tests only if a test follows it. */
export function parseWhere(text: string): Test[][] {
  const mask = masked(text);
  const joiners = [...mask.matchAll(JOINER)];
  const choices: Test[][] = [[]];
  let start = 0;
  for (const [at, { 0: word, index }] of joiners.entries()) {
    const follows = mask.slice(index + word.length, joiners[at + 1]?.index).trimStart();
    if (!OPERATOR.test(mask.slice(start, index)) || follows.search(OPERATOR) <= 0) continue;
    choices[choices.length - 1].push(parseTest(text.slice(start, index)));
    if (/or|\|/i.test(word)) choices.push([]);
    start = index + word.length;
  }
  choices[choices.length - 1].push(parseTest(text.slice(start)));
  return choices;
}

export function testedColumns(where: string | readonly string[] = []): string[] {
  const tests = [where].flat().flatMap(parseWhere).flat();
  return [...new Set(tests.map(({ column }) => column))];
}
