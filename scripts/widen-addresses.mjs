// Makes the loops for a memory with 64-bit addresses, which AssemblyScript cannot target. An array is still passed in
// 32 bits, as the number of its first word, which reaches 16 GiB. The loops are compiled with every access to an array
// as a call of an import; here those become functions, which are then inlined.

import binaryen from "assemblyscript/binaryen";

const wide = (value) => `(i64.extend_i32_u ${value})`;
const word = (at) => `(i64.shl ${wide(`(i32.add (local.get 0) ${at})`)} (i64.const 2))`;
const WORD = word("(local.get 1)");
const REAL = word("(i32.shl (local.get 1) (i32.const 1))");
const BYTE = `(i64.add ${word("(i32.const 0)")} ${wide("(local.get 1)")})`;
/** For each function of access.as: the types of its values and of its result, and its instruction. */
const ACCESSES = {
  skipWords: [[], "i32", "i32.add (local.get 0) (local.get 1)"],
  loadWord: [[], "i32", `i32.load ${WORD}`],
  storeWord: [["i32"], "", `i32.store ${WORD}`],
  loadTwoWords: [[], "i64", `i64.load align=4 ${WORD}`],
  loadVector: [[], "v128", `v128.load align=4 ${WORD}`],
  loadReal: [[], "f64", `f64.load ${REAL}`],
  storeReal: [["f64"], "", `f64.store ${REAL}`],
  loadByteAt: [[], "i32", `i32.load8_u ${BYTE}`],
  storeByteAt: [["i32"], "", `i32.store8 ${BYTE}`],
  loadHalfAt: [[], "i32", `i32.load16_u ${BYTE}`],
  storeHalfAt: [["i32"], "", `i32.store16 ${BYTE}`],
  loadHalf: [
    [],
    "i32",
    `i32.load16_u (i64.add ${word("(i32.const 0)")} ${wide("(i32.shl (local.get 1) (i32.const 1))")})`,
  ],
  storeTwoWords: [["i64"], "", `i64.store align=4 ${WORD}`],
  loadWordAt: [[], "i32", `i32.load align=1 ${BYTE}`],
  storeWordAt: [["i32"], "", `i32.store align=1 ${BYTE}`],
  atomicLoad: [[], "i32", `i32.atomic.load ${WORD}`],
  atomicStore: [["i32"], "", `i32.atomic.store ${WORD}`],
  atomicAdd: [["i32"], "i32", `i32.atomic.rmw.add ${WORD}`],
  atomicExchange: [["i32", "i32"], "i32", `i32.atomic.rmw.cmpxchg ${WORD}`],
};

/** Takes the place of access.as. */
export const IMPORTED_ACCESS = Object.entries(ACCESSES)
  .map(([name, [values, result]]) => {
    const parameters = values.map((type, at) => `, value${at}: ${type}`).join("");
    return `@external("access", "${name}") export declare function ${name}(array: usize, at: i32${parameters}): ${name === "skipWords" ? "usize" : result || "void"};`;
  })
  .join("\n");

/** Records lie in the scratch space, at the front of the memory, so their addresses only need extending. */
function extendAddresses(text) {
  const closeAt = [];
  let [depth, pending] = [0, false];
  return text.replace(/\(([\w.]+)|\)/g, (token, name) => {
    if (name === undefined) return closeAt.at(-1) === --depth && closeAt.pop() >= 0 ? "))" : ")";
    const isAddress = pending;
    pending = /^[if]\d+\.(load|store)/.test(name);
    if (isAddress) closeAt.push(depth);
    depth++;
    return isAddress ? `(i64.extend_i32_u ${token}` : token;
  });
}

export function widenAddresses(binary) {
  const narrow = binaryen.readBinary(binary);
  narrow.setFeatures(
    binaryen.Features.Atomics |
      binaryen.Features.SIMD128 |
      binaryen.Features.SignExt |
      binaryen.Features.NontrappingFPToInt |
      binaryen.Features.MutableGlobals,
  );
  const functions = [];
  const text = extendAddresses(narrow.emitText().replace(/^\s*;;.*\n/gm, ""))
    .replace(/\(memory (\S+) 1 65536 shared\)/, "(memory $1 i64 1 262144 shared)")
    .replace(/^ \(import "access" "(\w+)" \(func (\S+) .*\n/gm, (_, name, id) => {
      const [values, result, instruction] = ACCESSES[name];
      const operands = values.map((_, at) => `(local.get ${2 + at})`).join(" ");
      functions.push(
        `(func ${id} (param i32 i32 ${values.join(" ")}) (result ${result}) (${instruction} ${operands}))`,
      );
      return "";
    })
    .replace(/\)\s*$/, () => `${functions.join("\n")})`);
  const module = binaryen.parseText(text);
  module.setFeatures(narrow.getFeatures() | binaryen.Features.Memory64);
  binaryen.setOptimizeLevel(3);
  binaryen.setDebugInfo(true);
  binaryen.setAlwaysInlineMaxSize(16);
  module.optimize();
  if (!module.validate()) throw new Error("the loops for 64-bit addresses are not valid");
  return module.emitBinary();
}
