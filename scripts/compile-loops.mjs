// Compiles the .loops.ts files, and what they import, into a WebAssembly module, and again for 64-bit addresses. docs/architecture.md has the
// rules that they keep to.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix, sep } from "node:path";
import asc from "assemblyscript/asc";
import { IMPORTED_ACCESS, widenAddresses } from "./widen-addresses.mjs";
import { writeCallers } from "./write-callers.mjs";

const MAIN = "loops.ts";
const ACCESS = "src/runtime/wasm/access.ts";
const INTRINSICS = "src/runtime/wasm/intrinsics.ts";
/** `--debug` keeps the functions' names, for profiles. */
const FLAGS = [
  "-O3 --debug --noAssert --runtime stub --enable threads,simd",
  "--importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536",
].flatMap((flags) => flags.split(" "));

/** An index that ends in a constant, which can then be part of the instruction. */
const FIELD = /(?<=[\w\]])\[([\w.*+\- ]+) \+ ([A-Z]\w+\.\w+|\d+)\]/g;

/** Spells out what AssemblyScript writes differently. Lines keep their numbers. */
function toAssemblyScript(text, wide) {
  return text
    .replace(/^import [^;]+;/gm, (line) => line.replace(/\btype |\.js(?=")/g, ""))
    .replace(/^(export )?interface /gm, "@unmanaged $1class ")
    .replace(
      /(const|let) \{([^}]*?),?(\s*)\} = ([\w.]+);/g,
      (_, kind, names, end, record) => `${kind} ${names.replace(/\w+/g, `$& = ${record}.$&`)};${end}`,
    )
    .replace(/(?<=@inline\s+\*\/\n)(export )?function /g, "@inline $&")
    .replace(FIELD, wide ? "$&" : ".skip($1)[$2]")
    .replace(/\bnumber\b/g, "i32")
    .replaceAll("Int32Array[]", "Int32ArrayList")
    .replace(/\b(Int32ArrayList|Int32Array|Float64Array|Uint8Array|DataView|Math|Atomics)\b/g, "Loop$1");
}

/** For each function that the source hands to `compiled`, the module that it imports it from. */
function entryPoints() {
  const entries = new Map();
  const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
  for (const path of sources.map((name) => posix.join("src", name.replaceAll(sep, "/"))).sort()) {
    const text = readFileSync(path, "utf8");
    for (const name of /\bcompiled\(\{([^}]+)\}\)/.exec(text)?.[1].match(/\w+/g) ?? []) {
      const [, from] = new RegExp(`\\b${name}\\b[^}]*\\} from "(.+\\.loops)\\.js"`).exec(text) ?? [];
      const module = from && posix.join(posix.dirname(path), from);
      if (!module || (entries.get(name) ?? module) !== module)
        throw new Error(
          `${path}: ${name} must come from a .loops.ts file, and no other loop may have its name`,
        );
      entries.set(name, module);
    }
  }
  return entries;
}

export async function compileLoops(directory) {
  const entries = entryPoints();
  const readFile = (path, wide) => {
    if (path === ACCESS) return wide ? IMPORTED_ACCESS : readFileSync("scripts/access.as", "utf8");
    if (path === MAIN)
      return [...entries].map(([name, from]) => `export { ${name} } from "./${from}";`).join("\n");
    if (path === INTRINSICS) return readFileSync("scripts/intrinsics.as", "utf8");
    return path.startsWith("src/") ? toAssemblyScript(readFileSync(path, "utf8"), wide) : null;
  };
  class Callers {
    afterCompile() {
      const signatures = [...entries].map(([name, from]) => [
        name,
        this.program.instancesByName.get(`${from}/${name}`).signature.parameterTypes,
      ]);
      writeCallers(`${directory}/callers.js`, signatures);
    }
  }
  for (const wide of [false, true]) {
    const { error, stderr } = await asc.main([MAIN, "--outFile", "loops.wasm", ...FLAGS], {
      readFile: (path) => readFile(path, wide),
      writeFile: (_, binary) =>
        writeFileSync(`${directory}/loops${wide ? "64" : ""}.wasm`, wide ? widenAddresses(binary) : binary),
      transforms: [Callers],
    });
    if (error || String(stderr)) throw new Error(`the loops do not compile:\n${stderr}`, { cause: error });
  }
}
