// Reads a JSON document as a stream of tokens: an array of pairs or objects, or a node-link graph.

import { getManyValues, isMany, none } from "stream-chain/defs.js";
import { jsonParser, type Token } from "stream-json/core/parser.js";
import { BitrussError, messageOf, placed, quoted } from "../../runtime/errors.js";
import { MAX_JSON_DEPTH, MAX_LINE_BYTES } from "../../runtime/limits.js";
import { bindColumns, type Chosen, indexOfName } from "../columns.js";
import type { Reading } from "../options.js";
import { tooLong } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { asBitruss, asLabel } from "../values.js";
import { invalidJson, tooDeep } from "./members.js";
import { type Link, NodeLink } from "./node-link.js";
import { type JsonRecord, JsonRecords } from "./records.js";

/** Tokens are objects, so only this much text is turned into them at a time. */
const PIECE_BYTES = 1 << 14;
/** What they add to the heap all the same, as measured. */
const GARBAGE_BYTES = 56 * 2 ** 20;

/** The first record settles which fields are the edge. */
function linkReader(reading: Reading): (record: JsonRecord) => Link {
  let first: JsonRecord | undefined;
  let chosen: Chosen;
  return (record) => {
    if (first === undefined) {
      first = record;
      chosen = bindColumns(reading, { names: record.names, unordered: true });
    }
    const { names } = first;
    if (!names !== !record.names) throw new BitrussError("INPUT", "objects and arrays are mixed");
    const value = (index: number): unknown =>
      record.values[names ? indexOfName(record.names ?? [], names[index]) : index];
    const [source, target] = chosen.ends.map(
      (index) =>
        asLabel(value(index), names ? `field ${quoted(names[index])}` : `element ${index + 1}`) as string,
    );
    return [source, target, chosen.number < 0 ? 0 : asBitruss(value(chosen.number))];
  };
}

function tokenizer(): (text: string | typeof none) => Token[] {
  const limits = { maxDepth: MAX_JSON_DEPTH, maxPackedLength: MAX_LINE_BYTES };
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
  const graph = new NodeLink(reading);
  const linkOf = linkReader(reading);
  const records = new JsonRecords(
    (section, record) => {
      if (section === "nodes") graph.addNode(record);
      else if (section === "links") graph.addLink(linkOf(record));
      else reading.sink.addLabels(...linkOf(record));
    },
    (section) => section === "nodes" && graph.endNodes(),
  );
  const tokenize = tokenizer();
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const pieceBytes = Math.min(PIECE_BYTES, reading.run.tuning.parseBytes);
  let line = 1;
  try {
    for await (const chunk of text) {
      for (let at = 0; at < chunk.length; at += pieceBytes) {
        // The tokenizer knows no line numbers, so it gets a line at a time.
        for (const piece of decoder
          .decode(chunk.subarray(at, at + pieceBytes), { stream: true })
          .split(/(?<=\n)/)) {
          for (const token of tokenize(piece)) records.take(token);
          if (piece.endsWith("\n")) line++;
        }
        await reading.run.team.breathe();
      }
    }
    for (const token of tokenize(none)) records.take(token);
  } catch (error) {
    throw placed(error, { line });
  }
  await graph.finish();
}
