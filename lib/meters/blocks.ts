// The meter of a coded link: each user decodes its transport block, and lost blocks are counted.
import type { BlockCode } from "../coding/block_code.ts";
import {
  Decoder,
  DECODER_FIELDS,
  type DecoderOptions,
  readDecoderOptions,
} from "../coding/decoder.ts";
import { Labels } from "../coding/labels.ts";
import { MCS_FIELDS } from "../coding/mcs.ts";
import { CodingWorkspace } from "../coding/workspace.ts";
import { ErrorMeter } from "../kernels/error_meter.ts";
import { Rows } from "../kernels/rows.ts";
import { knowledgeOf } from "../link/receivers/knowledge.ts";
import { binErrorVariances, writeEstimates } from "../link/receivers/reception.ts";
import { LINK_MCS_FIELDS } from "../link/sources/mcs_options.ts";
import type { SentBlock } from "../link/sources/source.ts";
import { oncePerKey } from "../numeric/once.ts";
import { MEAN, type OffsetsOf, sumsOf } from "../numeric/records.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { type Field, readOption } from "../options/fields.ts";
import {
  type BlockColumns,
  type BlockQuantities,
  type BlockUserColumns,
  pooledBlockColumns,
  userBlockColumns,
} from "./block_columns.ts";
import { type BitErrorOptions, ebN0DbOf } from "./errors.ts";
import { mcsWarnings } from "./mcs_warnings.ts";
import type { Meter } from "./meter.ts";
import { mayLeaveUsersOut } from "./user_totals.ts";

/** How blocks are decoded, and how many errors are wanted. They need an `mcs`. */
export interface BlockOptions extends DecoderOptions {
  /** A point stops once it has lost this many blocks. Default: `targetErrors`. */
  targetBlockErrors?: number;
}

const FIELDS: Record<keyof BlockOptions, Field> = {
  ...DECODER_FIELDS,
  targetBlockErrors: {
    kind: "number",
    placeholder: "n",
    help: "stop a point at this many block errors",
    range: [1, 1e12],
    whole: true,
  },
};

export const BLOCK_METER: Meter<
  BlockQuantities,
  BlockOptions & BitErrorOptions,
  Partial<BlockColumns>,
  Partial<BlockUserColumns>
> = {
  fields: FIELDS,
  settings(scenario) {
    const { mcs, targetErrors, targetBlockErrors = targetErrors } = scenario;
    if (mcs === undefined) {
      // A sweep may leave the MCS unset in some of its combinations.
      if ("mcs" in scenario) return undefined;
      const idle = Object.entries(scenario).find(([key, value]) =>
        (key in FIELDS || key in MCS_FIELDS) && value !== undefined
      );
      if (idle) {
        throw inputError(
          "missing-option",
          option(idle[0]),
          " is for a coded link; give an ",
          option("mcs"),
          " too.",
        );
      }
      return undefined;
    }
    return {
      mcs: readOption(LINK_MCS_FIELDS, scenario, "mcs"),
      mcsTable: readOption(MCS_FIELDS, scenario, "mcsTable"),
      ...readDecoderOptions(scenario),
      targetBlockErrors: targetBlockErrors === undefined
        ? undefined
        : readOption(FIELDS, { targetBlockErrors }, "targetBlockErrors"),
    };
  },
  needs: { symbols: true },
  quantities({ scenario, users }) {
    const perUser = sumsOf(users);
    return {
      blockErrors: MEAN,
      userBlockErrors: perUser,
      ...(mayLeaveUsersOut(scenario) || scenario.mcs === "best") && { sentBlocks: MEAN },
      ...typeof scenario.mcs !== "number" && {
        userBlocks: perUser,
        userMcs: perUser,
        userSentBits: perUser,
        userRightBits: perUser,
        userRightBitSquares: perUser,
        rightBits: MEAN,
      },
    };
  },

  create({ setup: { scenario, users, symbols }, framing: { fourier: { workspace } }, at }) {
    const codingWorkspace = new CodingWorkspace();
    const stagesOf = oncePerKey((code: BlockCode) => {
      const { modulation } = code.format;
      // The reference decoder gets exact LLRs. For QPSK, max-log is exact.
      const isExact = scenario.decoder === "sum-product" && modulation !== "qpsk";
      return {
        decoder: new Decoder(codingWorkspace, code, readDecoderOptions(scenario)),
        exact: isExact ? new Labels(modulation, "nr") : undefined,
      };
    });
    const estimates = Rows.padded(workspace, users, symbols);
    const meter = new ErrorMeter(workspace, users);
    const variances = new Float64Array(symbols);
    const variesByBin = knowledgeOf(scenario).hasBinSinrs;
    return (reception, record) => {
      const { frame, gain, noiseGain } = reception;
      writeEstimates(reception, estimates);
      meter.measure(reception, gain, noiseGain);
      frame.order.forEach((k, place) => {
        const block = frame.blocks![k];
        if (gain[k] === 0 || block === undefined) return;
        const { decoder, exact } = stagesOf(block.code);
        // A user knows the power of its noise and interference in this frame, whatever caused them.
        const estimate = estimates.view(k);
        if (variesByBin) variances.set(binErrorVariances(reception, k));
        else variances.fill(meter.errorEnergy(k) / symbols);
        if (exact) decoder.loadLlrs(exact.llrs(estimate, variances, "exact"));
        else decoder.loadSymbols(estimate, variances);
        recordBlock(record, at, place, block, decoder.recovers(block.codeBlocks));
      });
    };
  },

  columns: (readings) => ({
    ...readings.setup.scenario.mcs !== "best" && { ebN0Db: ebN0DbOf(readings) },
    ...pooledBlockColumns(readings),
  }),
  userColumns: userBlockColumns,
  warnings: mcsWarnings,

  target: {
    key: "targetBlockErrors",
    reason: "errors",
    isMet: ({ moments }, target) => moments.blockErrors.total >= target,
  },
};

function recordBlock(
  record: Float64Array,
  at: OffsetsOf<BlockQuantities>,
  place: number,
  { mcs, code: { format: { payloadBits } } }: SentBlock,
  isRight: boolean,
): void {
  if (at.sentBlocks !== undefined) record[at.sentBlocks]++;
  record[at.blockErrors] += Number(!isRight);
  record[at.userBlockErrors + place] = Number(!isRight);
  if (at.rightBits === undefined) return;
  const rightBits = isRight ? payloadBits : 0;
  record[at.rightBits] += rightBits;
  record[at.userBlocks! + place] = 1;
  record[at.userMcs! + place] = mcs;
  record[at.userSentBits! + place] = payloadBits;
  record[at.userRightBits! + place] = rightBits;
  record[at.userRightBitSquares! + place] = rightBits ** 2;
}
