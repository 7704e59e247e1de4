// The items of a cell that holds a list, for --split.

import { BitrussError } from "../../runtime/errors.js";
import { isLiteral, textOf, type Value } from "../../values/value.js";
import type { JsonMembers } from "../json/members.js";
import { membersOf } from "./derived.js";

const BRACKETS = ["[]", "{}", "()"];

function jsonList(text: string): JsonMembers | undefined {
  try {
    return membersOf(text);
  } catch (error) {
    if (error instanceof BitrussError) return undefined;
    throw error;
  }
}

/** Where the quote closes that opens an item at `open`; -1 if none does. */
function closingQuote(text: string, open: number): number {
  if (text[open] !== '"' && text[open] !== "'") return -1;
  for (let at = open + 1; at < text.length; at += text[at] === "\\" ? 2 : 1)
    if (text[at] === text[open]) return at;
  throw new BitrussError("INPUT", "a quote in the list is never closed");
}

/** One at a time, since there may be millions. A list may stand in brackets, with its items in quotes, as JSON, Python and PostgreSQL write it. */
export function* itemsOf(list: Value, separator: string): Generator<Value> {
  const whole = textOf(list);
  const bracketed = BRACKETS.includes(whole[0] + whole.at(-1));
  const json =
    bracketed && whole[0] === "[" && (isLiteral(list) || separator.trim() === ",") && jsonList(whole);
  if (json) {
    for (let index = 0; index < json.count; index++) yield json.value(index);
    return;
  }
  // "(a)|(b)" has brackets in its items, and none around it.
  const inside =
    bracketed && (/^.["']/.test(whole) || whole.indexOf(whole.at(-1) as string) === whole.length - 1);
  const text = inside ? whole.slice(1, -1) : whole;
  for (let start = 0; start < text.length; ) {
    while (text[start] === " ") start++;
    const close = inside ? closingQuote(text, start) : -1;
    const next = text.indexOf(separator, Math.max(start, close));
    const end = next < 0 ? text.length : next;
    const item =
      close < 0 ? text.slice(start, end).trim() : text.slice(start + 1, close).replace(/\\(["'\\])/g, "$1");
    if (item !== "") yield item;
    start = end + separator.length;
  }
}
