// Lists, maps and structs, which the library reads a whole row group at a time. It is asked only for stored forms,
// since it would round decimals and timestamps.

import type { FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import { isListLike, isMapLike } from "hyparquet/src/schema.js";
import { type Stored, storedToValue } from "../../values/stored.js";
import { nestedValue, toValue, type Value } from "../../values/value.js";
import { decoderOf, typeOf } from "./logical-types.js";

/** A map's keys become the names of an object's fields, so the library must spell those. */
function keepsType(node: SchemaTree, parent: SchemaTree, grandparent?: SchemaTree): boolean {
  return !!grandparent && isMapLike(grandparent) && parent.children[0] === node;
}

/** With positions for the names of the columns, which may repeat, and with no types for the library to convert by. */
export function storedMetadata(metadata: FileMetaData, root: SchemaTree): FileMetaData {
  const columnOfLeaf: string[] = [];
  function plain(node: SchemaTree, above: SchemaTree[], column: string): SchemaElement[] {
    const { element, children } = node;
    const name = above.length === 1 ? column : element.name;
    if (children.length > 0)
      return [{ ...element, name }, ...children.flatMap((child) => plain(child, [node, ...above], column))];
    columnOfLeaf.push(column);
    const own =
      keepsType(node, above[0], above[1]) ||
      above.some(({ element }) => element.logical_type?.type === "VARIANT");
    if (own) return [{ ...element, name }];
    // The library leaves an INT96 as it is only if it has a type that needs no converting.
    return [
      {
        ...element,
        name,
        logical_type: undefined,
        converted_type: element.type === "INT96" ? "INT_64" : undefined,
      },
    ];
  }
  const schema = [root.element, ...root.children.flatMap((child, at) => plain(child, [root], String(at)))];
  const row_groups = metadata.row_groups.map((group) => ({
    ...group,
    columns: group.columns.map((chunk, leaf) => ({
      ...chunk,
      meta_data: chunk.meta_data && {
        ...chunk.meta_data,
        path_in_schema: chunk.meta_data.path_in_schema.with(0, columnOfLeaf[leaf]),
      },
    })),
  }));
  return { ...metadata, schema, row_groups };
}

type Decoder = (stored: unknown) => Value;

/** From what the library gives under `storedMetadata`. `field` is for errors. */
export function nestedDecoder(node: SchemaTree, field: string): Decoder {
  const { element, children } = node;
  const inner = (child: SchemaTree): Decoder => nestedDecoder(child, field);
  let decode: (stored: never) => Value;
  if (element.logical_type?.type === "VARIANT") decode = toValue;
  else if (isListLike(node)) {
    const ofItem = inner(children[0].children[0] ?? children[0]);
    decode = (items: unknown[]) => nestedValue(Array.from(items, ofItem));
  } else if (isMapLike(node)) {
    const ofValue = inner(children[0].children[1]);
    decode = (map) => nestedValue(Object.values(map).map(ofValue), Object.keys(map));
  } else if (children.length > 0) {
    const [decoders, names] = [children.map(inner), children.map((child) => child.element.name)];
    decode = (struct) =>
      nestedValue(
        decoders.map((each, at) => each(struct[names[at]])),
        names,
      );
  } else {
    const [type, toStored = (stored: Stored) => stored] = [typeOf(element), decoderOf(element)];
    decode = (stored) => storedToValue(type, toStored(stored), field);
  }
  // A field that repeats without being marked as a list comes as an array too.
  const whole: Decoder = (stored) => {
    if (stored === null || stored === undefined) return null;
    const isList = Array.isArray(stored) || (ArrayBuffer.isView(stored) && !(stored instanceof Uint8Array));
    return isList && element.logical_type?.type !== "VARIANT" && !isListLike(node)
      ? nestedValue(Array.from(stored as unknown[], whole))
      : decode(stored as never);
  };
  return whole;
}
