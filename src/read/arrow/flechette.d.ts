// The library's inner modules. Its public reader takes a whole table, with codecs that the whole process shares.

declare module "@uwdata/flechette/src/decode/message.js" {
  export function decodeMessage(bytes: Uint8Array, at: number): { type: number; content: never };
}

declare module "@uwdata/flechette/src/decode/schema.js" {
  export function decodeSchema(
    bytes: Uint8Array,
    at: number,
    version: number,
  ): import("@uwdata/flechette").Schema;
}

declare module "@uwdata/flechette/src/decode/table-from-ipc.js" {
  export function createTable(data: object, options: object): import("@uwdata/flechette").Table;
}
