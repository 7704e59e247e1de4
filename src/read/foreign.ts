// Files that we know but do not read, which are refused by name.

import { BitrussError, placed } from "../runtime/errors.js";
import { isVerbatim } from "../values/own-files.js";
import { afterComments } from "./text/text.js";

const SAVE_AS_CSV = "export the edge list as CSV";
const UNPACK = "unpack it first, or pipe it through its own tool";

const FOREIGN_BYTES: [RegExp, string, string][] = [
  [/^d0cf11e0/, "an Excel (xls) or other old Office file", SAVE_AS_CSV],
  [/^377abcaf271c/, "a 7z archive", UNPACK],
  [/^526172211a07/, "a RAR archive", UNPACK],
  [/^04224d18/, "compressed with LZ4", UNPACK],
  [/^1f9d/, "compressed with compress (.Z)", UNPACK],
  [/^255044462d/, "a PDF document", SAVE_AS_CSV],
  [/^53514c69746520666f726d6174203300/, "a SQLite database", SAVE_AS_CSV],
  [/^46454131/, "a Feather file of version 1", "save it again with a current Arrow"],
  [/^4d41544c414220/, "a MATLAB file", SAVE_AS_CSV],
  [/^934e554d5059/, "a NumPy array", SAVE_AS_CSV],
  [/^89484446/, "an HDF5 file", SAVE_AS_CSV],
];

const FOREIGN_TEXT: [RegExp, string, string][] = [
  [/^version https:\/\/git-lfs\./, "a Git LFS pointer, not the data", "fetch the file with git lfs pull"],
  [
    /^(<[?!][^>]*>\s*)*<(!doctype html|html|head|body|title|meta|h1|script)[\s>]/i,
    "an HTML page",
    "perhaps the download failed",
  ],
  [/^<\?xml\s/i, "XML", SAVE_AS_CSV],
  [/^((creator|version)\b.*[\r\n]\s*){0,4}graph\s*\[/i, "GML", SAVE_AS_CSV],
  [/^(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{\s/i, "a Graphviz DOT graph", SAVE_AS_CSV],
  [/^(c\b.*[\r\n]+)*p\s+(edges?|sp|col|cnf|asn|max|min|tw|ocr)\s+\d+\s+\d+/, "a DIMACS file", SAVE_AS_CSV],
  [/^dl[\s,]+(n|nr|nc|nm|format)\b[\s=]*\w/i, "a UCINET DL file", SAVE_AS_CSV],
];

export function foreign(what: string, advice = SAVE_AS_CSV): BitrussError {
  return new BitrussError("INPUT", `this is ${what}, which cannot be read as an edge list; ${advice}`);
}

export function refuseForeignBytes(head: Buffer): void {
  const hex = head.toString("hex", 0, 16);
  for (const [signature, what, advice] of FOREIGN_BYTES) if (signature.test(hex)) throw foreign(what, advice);
}

/** `head` is the start of the text, in UTF-8. */
export function refuseForeignText(head: Buffer): void {
  const text = afterComments(head.toString("utf8", 0, 4096), ["%", "#"]);
  for (const [signature, what, advice] of FOREIGN_TEXT) if (signature.test(text)) throw foreign(what, advice);
}

/** `head` is the start of the text, in UTF-8. Text has no NUL, and few other control characters. */
export function refuseBinary(head: Buffer): void {
  const start = head.subarray(0, 1024);
  // Our own tables may have any character in a label.
  if (isVerbatim(start.toString("latin1"))) return;
  const controls = start.filter((byte) => byte < 32 && (byte < 9 || byte > 13)).length;
  if (start.includes(0) || controls > 8 + start.length / 12) {
    throw placed(foreign("binary data of an unknown kind", "if it is text, name its --encoding"), {
      line: 1,
    });
  }
}
