// Reads a JSON document as a stream of tokens: an array of pairs or objects, a node-link graph, or a hypergraph in HIF.

import { getManyValues, isMany, none } from "stream-chain/defs.js";
import { jsonParser, type Token } from "stream-json/core/parser.js";
import { messageOf, placed } from "../../runtime/errors.js";
import { MAX_DEPTH, MAX_LINE_BYTES } from "../../runtime/limits.js";
import type { Value } from "../../values/value.js";
import { foldedName, indexOfName, isPosition } from "../columns/columns.js";
import { nodeLabel } from "../graphs/nodes.js";
import { TwoSides } from "../graphs/two-sides.js";
import type { Reading } from "../options.js";
import { askedColumns } from "../rows/derived.js";
import { type NamedValues, Records } from "../rows/records.js";
import { tooLong } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { invalidJson, tooDeep } from "./members.js";
import { JsonRecords, type Section } from "./sections.js";

/** Tokens are objects, so only this much text is turned into them at a time. */
const PIECE_BYTES = 1 << 14;
/** What they add to the heap all the same, as measured. */
const GARBAGE_BYTES = 56 * 2 ** 20;

/** A quote, an escape, one of Python's words, or what may be the start of one at the end of a piece. */
const SPECIAL = /\\.|"|NaN|-?Infinity|(\\|Na?|-?I[nfit]{0,6}|-)$/gs;

/** Python writes NaN and Infinity, which are no JSON. Outside strings they become null. */
function withoutPythonWords(): (piece: string) => string {
  let inString = false;
  let held = "";
  return (piece) => {
    const text = held + piece;
    held = "";
    return text.replace(SPECIAL, (found, unfinished) => {
      if (found === '"') inString = !inString;
      else if (unfinished) held = found;
      return unfinished ? "" : inString || found === '"' ? found : "null";
    });
  };
}

/** Hands each record to the stage that its section calls for. */
function sectionsOf(
  reading: Reading,
  line: () => number,
): { sections: JsonRecords; finish(): Promise<void> } {
  const { options } = reading;
  const graph = new TwoSides(reading);
  const [records, incidences] = [new Records(reading), new Records(reading, { fixed: true })];
  const emit = (section: Section, { names, values }: NamedValues): void => {
    const has = (name: string): boolean => indexOfName(names ?? [], name) >= 0;
    const field = (name: string): Value => values[indexOfName(names ?? [], name)];
    const record = { names, values, line: line() };
    if (section === "records") records.add(record);
    else if (section === "nodes") {
      const [id, labelName] = [field("id") ?? field("name"), options.nodeLabels];
      graph.nodes.add(id, field("bipartite"), labelName && nodeLabel(field(labelName), id, labelName));
    } else if (section === "incidences") {
      const isOther = (_: unknown, at: number): boolean => names?.[at] !== "node" && names?.[at] !== "edge";
      incidences.add({
        ...record,
        names: ["node", "edge", ...(names ?? []).filter(isOther)],
        values: [field("node"), field("edge"), ...values.filter(isOther)],
      });
      // In HIF, "edges" only describes the hyperedges.
    } else if (!has("edge") || has("source") || options.columns?.includes("edge")) graph.addLink(record);
  };
  const asked = [...askedColumns(options), options.keep ?? [], "id", "source", "target"].flat().map(String);
  const any = options.keep === "all" || !!options.split || asked.some(isPosition);
  const spells = (key: string): boolean =>
    any || asked.some((name) => foldedName(`${name}.`).startsWith(foldedName(`${key}.`)));
  return {
    sections: new JsonRecords(emit, (section) => section === "nodes" && graph.endNodes(), spells),
    finish() {
      records.finish();
      incidences.finish();
      return graph.finish();
    },
  };
}

function tokenizer(): (text: string | typeof none) => Token[] {
  const limits = { maxDepth: MAX_DEPTH, maxPackedLength: MAX_LINE_BYTES };
  const parser = jsonParser({ streamValues: false, jsonStreaming: true, ...limits });
  return (text) => {
    try {
      const tokens = parser(text as string);
      return isMany(tokens) ? (getManyValues(tokens) as Token[]) : [];
    } catch (error) {
      if (error instanceof RangeError) throw /depth|nest/i.test(error.message) ? tooDeep() : tooLong();
      throw invalidJson(
        text === none ? "it is cut short, or ends badly" : messageOf(error).replace(/^.*?: /, ""),
      );
    }
  };
}

export async function readJson(reading: Reading, { bytes: text }: Text): Promise<void> {
  reading.run.memory.setAside(GARBAGE_BYTES, "reading a JSON document");
  let line = 1;
  const { sections: records, finish } = sectionsOf(reading, () => line);
  const [tokenize, mended] = [tokenizer(), withoutPythonWords()];
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const pieceBytes = Math.min(PIECE_BYTES, reading.run.tuning.parseBytes);
  try {
    for await (const chunk of text) {
      for (let at = 0; at < chunk.length; at += pieceBytes) {
        // The tokenizer knows no line numbers, so it gets a line at a time.
        for (const piece of decoder
          .decode(chunk.subarray(at, at + pieceBytes), { stream: true })
          .split(/(?<=\n)/)) {
          for (const token of tokenize(mended(piece))) records.take(token);
          if (piece.endsWith("\n")) line++;
        }
        await reading.run.team.breathe();
      }
    }
    for (const token of [...tokenize(mended("\n")), ...tokenize(none)]) records.take(token);
  } catch (error) {
    throw placed(error, { line });
  }
  await finish();
}
