// The library.

export type { Count } from "../src/butterfly/per-vertex.js";
export type { InputReport } from "../src/read/options.js";
export type { Input } from "../src/read/source.js";
export { BitrussError, type ErrorCode } from "../src/runtime/errors.js";
export type { Progress } from "../src/runtime/progress.js";
export type { EdgeArrays } from "../src/write/arrays.js";
export {
  type CommunitiesOptions,
  type Community,
  type CommunityEdge,
  type CommunityMember,
  communities,
} from "./communities.js";
export { type CoreEdge, type CoresOptions, cores, type VertexCore } from "./cores.js";
export { type CountOptions, count, type EdgeCount, type VertexCount } from "./count.js";
export { type DecomposeOptions, type Decomposition, decompose, type Edge } from "./decompose.js";
export { type DecomposeStream, decomposeStream } from "./duplex.js";
export { type GenerateOptions, generate } from "./generate.js";
export { type Graph, type LevelOptions, type OpenOptions, open } from "./open.js";
export { type Report, type ReportOptions, report } from "./report.js";
export { type Ring, type RingEdge, type RingsOptions, type RingVertex, rings } from "./rings.js";
export type { Results } from "./shared/results.js";
export type {
  CountSummary,
  Counts,
  GroupSummary,
  NumbersSummary,
  PlainSummary,
  RingSummary,
  Summary,
} from "./shared/summary.js";
export { type RankingOptions, type SimilarOptions, type SimilarVertex, similar } from "./similar.js";
export { type Tip, type TipsOptions, tips } from "./tips.js";
export { type Verdict, type VerifyOptions, type VerifySummary, verify } from "./verify.js";
export { type Vertex, type VerticesOptions, vertices } from "./vertices.js";
