// Writes the JavaScript that hands each compiled loop its arguments; src/runtime/wasm/callers.d.ts describes it. One general
// routine would run so often that V8 spent tens of milliseconds optimising it, on every thread.
import { writeFileSync } from "node:fs";

/** What a parameter's or a field's value is passed as, if it is no record. */
function passed(value, type) {
  const name = type.getClass()?.name;
  return name ? `call.${name.endsWith("List") ? "passArrays" : "passArray"}(${value})` : value;
}

function isRecord(type) {
  return type.getClass()?.name.startsWith("Loop") === false;
}

function callerOf(name, parameterTypes) {
  const [before, after] = [[], []];
  let bytes = 0;

  /** Gives a record its place in the scratch space, and returns that address. */
  function place(value, type) {
    const { members, nextMemoryOffset } = type.getClass();
    const [record, start] = [`record${bytes}`, bytes];
    bytes += (nextMemoryOffset + 7) & ~7;
    before.push(`const ${record} = ${value};`);
    for (const { isField, instance: field } of members.values()) {
      if (!isField) continue;
      const offset = start + field.memoryOffset;
      const cell = field.type.isFloatValue ? `reals[real + ${offset / 8}]` : `words[word + ${offset / 4}]`;
      const stored = argument(`${record}.${field.name}`, field.type);
      before.push(`${cell} = ${stored};`);
      if (!field.type.getClass()) after.push(`${record}.${field.name} = ${cell};`);
    }
    return `scratchStart + ${start}`;
  }

  const argument = (value, type) => (isRecord(type) ? place(value, type) : passed(value, type));
  const values = parameterTypes.map((type, at) => argument(`args[${at}]`, type));
  return `${name}(call, args) {
const { words, reals, loops, scratchStart } = call.reserve(${bytes});
const word = scratchStart >> 2, real = scratchStart >> 3;
${before.join("\n")}
const ${values.map((value, at) => `value${at} = ${value}`).join(", ")};
if (!call.begin()) return;
const result = loops.${name}(${values.map((_, at) => `value${at}`).join(", ")});
${after.join("\n")}
return result;
}`;
}

/** `signatures` has each loop's name and AssemblyScript's types of its parameters. */
export function writeCallers(path, signatures) {
  const callers = signatures.map(([name, parameterTypes]) => callerOf(name, parameterTypes));
  writeFileSync(path, `export const callers = {\n${callers.join(",\n")}\n};\n`);
}
