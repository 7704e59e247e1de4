// Reads GraphML and GEXF. The parser knows XML's five entities and no others, so nothing is fetched or expanded.

import { SaxesParser, type SaxesTagPlain } from "saxes";
import { BitrussError, placed } from "../../runtime/errors.js";
import { MAX_COLUMNS, MAX_DEPTH, MAX_LINE_BYTES } from "../../runtime/limits.js";
import { formatSize, MIB } from "../../runtime/memory/sizes.js";
import { ESCAPED, OWN_GRAPH } from "../../values/own-files.js";
import { foldedName, isPosition } from "../columns/columns.js";
import type { ColumnOptions, Reading } from "../options.js";
import { askedColumns } from "../rows/derived.js";
import { tooLong } from "../text/lines.js";
import type { Text } from "../text/text.js";
import { nodeLabel } from "./nodes.js";
import { TwoSides } from "./two-sides.js";

const PIECE_BYTES = 1 << 14;
/** What the parser's strings add to the heap, as measured. */
const GARBAGE_BYTES = 32 * MIB;
/** The attributes of a node that may give its side, the likeliest first. igraph writes "type". */
const SIDE_NAMES = ["bipartite", "type", "mode", "side"];

interface Key {
  name: string;
  ofNodes: boolean;
  ofEdges: boolean;
}

function unescaped(text: string): string {
  return text.replace(/\\(\\|u[\da-f]{4})/g, (found) => JSON.parse(`"${found}"`));
}

class GraphReader {
  private readonly keys = new Map<string, Key>();
  private readonly path: string[] = [];
  /** The node or the edge that is open, with its attributes so far. */
  private item?: { tag: SaxesTagPlain; values: Map<string, string>; line: number };
  private key?: Key;
  /** GEXF declares the attributes of nodes apart from those of edges, and may use an id in both. */
  private scope = "";
  private own = false;
  text = "";

  /** The attribute that gives the nodes' sides, if any does. */
  sideName?: string;
  /** By name, for nodes and for edges: the values that are given by default. */
  private readonly defaults = { node: new Map<string, string>(), edge: new Map<string, string>() };
  /** Of the item that is open. */
  private characters = 0;
  private readonly wanted: Set<string>;

  constructor(
    private readonly graph: TwoSides,
    private readonly options: ColumnOptions,
  ) {
    this.wanted = new Set(
      [...askedColumns(options), options.keep ?? []].flat().map((name) => foldedName(`${name}`)),
    );
  }

  open(tag: SaxesTagPlain, line: number): void {
    const { attributes } = tag;
    const name = tag.name.replace(/^.*:/, "");
    if (this.path.push(name) > MAX_DEPTH)
      throw new BitrussError("LIMIT", `the XML is nested deeper than the limit of ${MAX_DEPTH} levels`);
    this.text = "";
    if (name === "hyperedge" || (this.item && (name === "graph" || name === "nodes")))
      throw new BitrussError("INPUT", "hyperedges and graphs inside nodes cannot be read");
    if (name === "graph") this.own = attributes.id === OWN_GRAPH;
    else if (name === "attributes") this.scope = attributes.class;
    else if (name === "key" || name === "attribute") {
      const target = attributes.for ?? (this.scope || "all");
      this.key = {
        name: attributes["attr.name"] ?? attributes.title ?? attributes.id,
        ofNodes: /node|all/.test(target),
        ofEdges: /edge|all/.test(target),
      };
      const rank = (known?: string): number => [...SIDE_NAMES, undefined].indexOf(known) >>> 0;
      if (this.key.ofNodes && rank(this.key.name) < rank(this.sideName)) this.sideName = this.key.name;
      if (this.keys.set(this.scope + attributes.id, this.key).size > MAX_COLUMNS)
        throw new BitrussError("LIMIT", `there are more than ${MAX_COLUMNS} attributes`);
    } else if (name === "node" || name === "edge") {
      this.item = { tag, line, values: new Map(this.defaults[name]) };
      this.characters = 0;
    } else if (name === "attvalue")
      this.set(`${this.path.at(-3)}${attributes.for ?? attributes.id}`, attributes.value);
  }

  close(tag: SaxesTagPlain): void {
    const name = this.path.pop();
    const { item, graph } = this;
    if (name === "default" && this.key) {
      for (const of of ["node", "edge"] as const)
        if (this.isWanted(this.key, of)) this.defaults[of].set(this.key.name, this.text.trim());
    } else if (name === "data")
      this.set(tag.attributes.key, tag.attributes[ESCAPED] ? unescaped(this.text) : this.text);
    if (item?.tag !== tag) return;
    this.item = undefined;
    const { id, source, target, weight } = tag.attributes;
    const { values, line } = item;
    if (name === "node") {
      const labelName = this.options.nodeLabels ?? (this.own ? "label" : undefined);
      const label = labelName && (values.get(labelName) ?? tag.attributes[labelName]);
      graph.nodes.add(
        id,
        values.get(this.sideName ?? "")?.trim(),
        labelName && nodeLabel(label, id, labelName),
      );
    } else {
      if (weight !== undefined) values.set("weight", weight);
      graph.addLink({
        names: ["source", "target", ...values.keys()],
        values: [source, target, ...values.values()],
        line,
      });
    }
  }

  private set(id: string, value: string): void {
    const key = this.keys.get(id);
    if (!key || !this.item || !this.isWanted(key, this.item.tag.name.endsWith("node") ? "node" : "edge"))
      return;
    this.characters += value.length;
    if (this.characters > MAX_LINE_BYTES) throw tooLong();
    this.item.values.set(key.name, value);
  }

  /** Other attributes are not held. One that is asked for by its position can be any. */
  private isWanted({ name, ofNodes, ofEdges }: Key, of: "node" | "edge"): boolean {
    if (of === "node") return ofNodes && [...SIDE_NAMES, "label", this.options.nodeLabels].includes(name);
    const { wanted } = this;
    return (
      ofEdges &&
      (name === "bitruss" ||
        wanted.has("all") ||
        wanted.has(foldedName(name)) ||
        [...wanted].some(isPosition))
    );
  }
}

export async function readXml(reading: Reading, { bytes }: Text): Promise<void> {
  const { run } = reading;
  run.memory.setAside(GARBAGE_BYTES, "reading XML");
  // GraphML allows a node after its edges, so all edges wait.
  const graph = new TwoSides(reading, { fixed: true, untyped: true });
  const reader = new GraphReader(graph, reading.options);
  const parser = new SaxesParser();
  let sinceTag = 0;
  parser.on("opentag", (tag) => {
    sinceTag = 0;
    reader.open(tag, parser.line);
  });
  parser.on("closetag", (tag) => reader.close(tag));
  for (const event of ["text", "cdata"] as const)
    parser.on(event, (text) => {
      reader.text += text;
    });
  parser.on("error", (cause) => {
    throw new BitrussError(
      "INPUT",
      `this is not valid XML (${cause.message.replace(/^[\d:]+ |\.$/g, "").replace(/\s+/g, " ")})`,
      { cause },
    );
  });
  const decoder = new TextDecoder();
  try {
    for await (const chunk of bytes) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
        const piece = chunk.subarray(at, at + PIECE_BYTES);
        sinceTag += piece.length;
        if (sinceTag > MAX_LINE_BYTES)
          throw new BitrussError(
            "LIMIT",
            `an element is longer than the limit of ${formatSize(MAX_LINE_BYTES)}`,
          );
        parser.write(decoder.decode(piece, { stream: true }));
        await run.team.breathe();
      }
    }
    parser.close();
  } catch (error) {
    throw placed(error, { line: parser.line });
  }
  graph.endNodes();
  if (graph.nodes.sided && reader.sideName !== "bipartite") await graph.testSides();
  await graph.finish();
}
