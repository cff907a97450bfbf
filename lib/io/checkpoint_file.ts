import { existsSync } from "node:fs";
import * as v from "valibot";
import { checkKeys } from "../numeric/checks.ts";
import { Moments } from "../numeric/moments.ts";
import type { Checkpoint, CheckpointStore, OpenStore } from "../simulation/checkpoint.ts";
import type { RunDescription } from "../simulation/description.ts";
import { SCALARS } from "../simulation/record.ts";
import { PRECODER_NAMES } from "../theory/precoders.ts";
import { nameOf, readFileBytes, writeFileAtomically } from "./files.ts";
import { COUNT, decodeStored, encodeStored, FINITE, type StoredFormat } from "./stored_json.ts";

const MAX_BYTES = 2 ** 29;

const MOMENTS = v.pipe(
  v.object({ count: COUNT, mean: FINITE, squares: FINITE }),
  v.transform(({ count, mean, squares }) => new Moments(count, mean, squares)),
);

const POINT = v.object({
  precoder: v.picklist(PRECODER_NAMES),
  snrDb: FINITE,
  csiError: FINITE,
  moments: v.object(v.entriesFromList(SCALARS, MOMENTS)),
  userErrorPower: v.array(FINITE),
  userSymbolScale: v.array(FINITE),
  downlinkPapr: v.array(COUNT),
  uplinkPapr: v.array(COUNT),
});

const SCENARIO = v.looseObject({
  channel: v.string(),
  frameLength: COUNT,
  cyclicPrefix: COUNT,
  frames: v.optional(COUNT),
});

export const CHECKPOINT_FORMAT: StoredFormat<Checkpoint> = {
  kind: "checkpoint",
  version: 1,
  schema: v.object({
    // The scenario is checked and not rebuilt, so its keys keep their order.
    scenario: v.custom<RunDescription>((scenario) => v.is(SCENARIO, scenario)),
    shard: v.object({ index: COUNT, count: COUNT }),
    totals: v.array(
      v.object({ antennas: COUNT, users: COUNT, taps: COUNT, points: v.array(POINT) }),
    ),
  }),
  mend: "it is left as it is, so remove it or name another file",
};

/**
 * A file in which `simulate` saves its state as it goes, and from which it resumes or `merge`
 * reads.
 *
 * @example
 * ```ts
 * import { merge, simulate } from "scmimo";
 * import { checkpointFile } from "scmimo/io";
 * import assert from "node:assert/strict";
 *
 * const folder = await Deno.makeTempDir();
 * const checkpoints = [0, 1].map((index) => checkpointFile({ file: `${folder}/${index}.json` }));
 * for (const [index, checkpoint] of checkpoints.entries()) {
 *   await simulate({ snrDb: 0, frames: 4, shard: { index, count: 2 }, checkpoint });
 * }
 * assert.equal((await merge({ checkpoints })).rows[0].frames, 4);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export function checkpointFile(options: { file: string | URL }): CheckpointStore {
  checkKeys("checkpointFile", options, ["file"]);
  const name = nameOf(options.file);
  const store: OpenStore = {
    name,
    async load(): Promise<Checkpoint | undefined> {
      if (!existsSync(name)) return undefined;
      return await decodeStored(CHECKPOINT_FORMAT, await readFileBytes(name, MAX_BYTES), name);
    },
    async save(checkpoint: Checkpoint): Promise<void> {
      // The run goes on adding to its totals while the checksum is taken.
      const snapshot = structuredClone(checkpoint);
      await writeFileAtomically(name, await encodeStored(CHECKPOINT_FORMAT, snapshot));
    },
  };
  return store;
}
