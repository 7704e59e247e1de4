// What users have stored with a release opens in this one. Each folder holds what that commit wrote.

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { communities, decompose, verify } from "../build/pipelines/index.js";
import { all, fixture, scratchDirectory } from "./support/running.js";

const LOG = fixture("stored/log.csv");

describe.each(["ea4599f", "aec1c70"])("release %s", (release) => {
  const folder = fixture(join("stored", release));

  test("its checkpoint resumes", async () => {
    const checkpoint = scratchDirectory();
    cpSync(join(folder, "checkpoint"), checkpoint, { recursive: true });
    writeFileSync(join(checkpoint, "edges.bin"), gunzipSync(readFileSync(join(checkpoint, "edges.bin.gz"))));
    const results = decompose(LOG, { checkpoint });
    expect(await all(results)).toEqual(await all(decompose(LOG)));
    expect((await results.summary()).resumed).toBe(true);
  });

  test.each(readdirSync(folder).filter((name) => name.startsWith("result")))(
    "its %s has the same edges and numbers",
    async (name) => {
      const path = join(folder, name);
      expect(await all(decompose(path))).toEqual(await all(decompose(LOG)));
      expect(await all(verify(path))).toMatchObject([{ valid: true }]);
      expect(await all(communities(path, { members: true }))).toEqual(
        await all(communities(LOG, { members: true })),
      );
    },
  );
});
