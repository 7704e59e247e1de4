// Writes edges as GraphML. A node is declared before its first edge, as u0, u1, … or v0, v1, …, so that the two
// sides stay apart whatever their labels.

import { labelReader } from "../edges/labels/labels.js";
import { ESCAPED, OWN_GRAPH } from "../values/own-files.js";
import { textOf, type Value } from "../values/value.js";
import { unicodeEscape } from "./escape.js";
import type { GraphRows } from "./table.js";

const TYPES: Record<string, string> = {
  integer: "long",
  real: "double",
  decimal: "double",
  boolean: "boolean",
};
/** XML 1.0 has no way to write these. */
const UNWRITABLE = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export async function* encodeGraphml({
  sides,
  attributes,
  rows,
  run,
}: GraphRows): AsyncGenerator<Uint8Array> {
  const xml = (text: string): string =>
    text
      .replace(UNWRITABLE, (character) => {
        run.warn("XML cannot hold control characters, so they were written as escapes such as \\u0001");
        return unicodeEscape(character);
      })
      .replace(/[<>&"\t\n\r\x7f-\x9f\u2028]/g, (character) => `&#${character.charCodeAt(0)};`);
  const label = (text: string): string =>
    text.search(UNWRITABLE) < 0
      ? `<data key="label">${xml(text)}</data>`
      : `<data key="label" xmlns:bitruss="urn:${OWN_GRAPH}" ${ESCAPED}="true">${xml(text.replaceAll("\\", "\\\\"))}</data>`;
  const key = (id: string, of: string, name: string, type: string): string =>
    `<key id="${id}" for="${of}" attr.name="${xml(name)}" attr.type="${type}"/>\n`;
  const declared = sides.map(({ codes }) => run.memory.bytes(codes.length).fill(0));
  const labels = sides.map(labelReader);
  let text = [
    '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n',
    key("label", "node", "label", "string"),
    key("bipartite", "node", "bipartite", "int"),
    ...attributes.map(({ name, type }, at) => key(`e${at}`, "edge", name, TYPES[type.kind] ?? "string")),
    `<graph id="${OWN_GRAPH}" edgedefault="undirected">\n`,
  ].join("");
  for await (const batch of rows) {
    for (const [u, v, ...cells] of batch) {
      for (const [side, vertex] of ([u, v] as number[]).entries()) {
        if (declared[side][vertex]) continue;
        declared[side][vertex] = 1;
        text += `<node id="${"uv"[side]}${vertex}">${label(String(labels[side](vertex)))}<data key="bipartite">${side}</data></node>\n`;
      }
      const data = cells.map((cell, at) =>
        cell === null ? "" : `<data key="e${at}">${xml(textOf(cell as Value))}</data>`,
      );
      text += `<edge source="u${u}" target="v${v}">${data.join("")}</edge>\n`;
      if (text.length < 1 << 16) continue;
      yield Buffer.from(text);
      text = "";
    }
  }
  yield Buffer.from(`${text}</graph>\n</graphml>\n`);
}
