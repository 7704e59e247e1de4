// Tells JSON, and NDJSON within that, by the start of the text.

import { afterComments } from "../text/text.js";

/** JSON has no comments, but under one it must be refused as JSON, and not be split at its commas. */
const COMMENT_MARKS = ["#", "%", "//", "/*", "```"];
const OPENING = /^(\{\s*(["}]|$)|\[\s*([[\]{"]|$|-?\d[\d.]*\s*(,|$)))/;

function isRecordLine(line: string): boolean {
  try {
    const value = JSON.parse(line.replace(/([:,[] ?)(NaN|-?Infinity)\b/g, "$1null"));
    if (Array.isArray(value)) return value.length > 0 && typeof value[0] !== "object";
    return !Object.entries(value).some(
      ([key, field]) => /^(nodes|links|edges|incidences)$/i.test(key) && Array.isArray(field),
    );
  } catch {
    return false;
  }
}

export function isJson(head: string): boolean {
  return /^(\{\s*"|\[\s*[[{])/.test(afterComments(head, COMMENT_MARKS)) || OPENING.test(head);
}

export function isNdjson(head: string): boolean {
  const [first, second] = head.split(/[\r\n]+/, 2);
  // A lone object is a record only if it looks like one; the JSON reader says what it expected.
  const lone = !second?.trim() && /:\s{0,9}[[{]/.test(first);
  return OPENING.test(head) && isRecordLine(first) && !lone;
}
