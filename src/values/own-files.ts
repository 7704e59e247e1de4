// What the writers and the readers of our own files agree on.

/** The id of the graph in our own GraphML, which numbers its nodes and has their ids as labels. */
export const OWN_GRAPH = "bitruss-stream";
