// zstd, by the reference decoder compiled to WebAssembly, which checks the frames' checksums. The library's own loop
// sees no errors, and frees nothing if it is left early, so the decoder's C interface is driven from here.

import { ZSTDDecoder } from "zstddec/stream";
import { MIB } from "../../runtime/memory/sizes.js";
import type { Run } from "../../runtime/run.js";
import { type Bytes, peek } from "../bytes.js";
import { corrupt, noWebAssembly, requireWebAssembly, truncated } from "./damaged.js";

interface Exports {
  memory: { buffer: ArrayBuffer };
  malloc(bytes: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** Returns 0 at the end of a frame, and a negative number for an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

const PIECE_BYTES = 1 << 17;
/** ZSTD_inBuffer and ZSTD_outBuffer are three words each: an address, a size and a position. */
const CURSOR_BYTES = 12;
const ADVICE = "pipe it through zstd -dc";

let loading: Promise<Exports> | undefined;

/** The library hands its instance to `_init` once in a process, so the build bundles a copy that is ours alone. */
function loadDecoder(): Promise<Exports> {
  loading ??= new Promise((resolve, reject) => {
    const decoder = new ZSTDDecoder();
    decoder._init = ({ instance }: { instance: { exports: unknown } }) => {
      ZSTDDecoder.prototype._init({ instance });
      resolve(instance.exports as Exports);
    };
    decoder.init().catch(() => reject(noWebAssembly("zstd", ADVICE)));
  });
  return loading;
}

/** What the first frame's header says that the decoder must keep; 8 MiB covers the levels up to 19. */
function windowBytes(head: Buffer): number {
  if (head.length < 10 || head[0] !== 0x28) return 8 * MIB;
  const singleSegment = head[4] & 0x20;
  if (!singleSegment) return 2 ** (10 + (head[5] >> 3)) * (1 + (head[5] & 7) / 8);
  return head[4] >> 6 < 2 ? MIB : head.readUInt32LE(5);
}

export async function* unzstd(run: Run, compressed: Bytes): Bytes {
  const { head, bytes } = await peek(compressed, 10);
  const window = windowBytes(head);
  if (window > 128 * MIB)
    throw corrupt("zstd", "its window is over 128 MiB; pipe it through zstd -dc --long=31");
  run.memory.setAside(window + 8 * MIB, "this zstd file", `raise --memory, or ${ADVICE}`);
  requireWebAssembly("zstd", ADVICE);
  const zstd = await loadDecoder();
  const context = zstd.ZSTD_createDCtx();
  const cursors = zstd.malloc(2 * CURSOR_BYTES + 2 * PIECE_BYTES);
  const input = cursors + 2 * CURSOR_BYTES;
  const output = input + PIECE_BYTES;
  let freed = false;
  const free = (): void => {
    if (freed) return;
    freed = true;
    zstd.ZSTD_freeDCtx(context);
    zstd.free(cursors);
  };
  run.defer(free);
  // The memory may grow, and its buffer change, in any call.
  const words = (): Int32Array => new Int32Array(zstd.memory.buffer, cursors, 6);

  let awaited = 0;
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = chunk.subarray(at, at + PIECE_BYTES);
      run.signal.throwIfAborted();
      new Uint8Array(zstd.memory.buffer).set(piece, input);
      for (let taken = 0, given = 0; taken < piece.length || (given === PIECE_BYTES && awaited > 0); ) {
        run.signal.throwIfAborted();
        words().set([input, piece.length, taken, output, PIECE_BYTES, 0]);
        awaited = zstd.ZSTD_decompressStream(context, cursors + CURSOR_BYTES, cursors);
        if (awaited < 0) throw corrupt("zstd", "a frame does not decode, or fails its checksum");
        [, , taken, , , given] = words();
        if (given > 0) yield new Uint8Array(zstd.memory.buffer, output, given).slice();
      }
    }
  }
  free();
  if (awaited > 0) throw truncated("zstd");
}
