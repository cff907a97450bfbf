// The source of coded symbols: one 5G NR transport block for each user and frame.
import { BlockCode } from "../../coding/block_code.ts";
import { isDecodable } from "../../coding/blocks.ts";
import { Encoder } from "../../coding/encoder.ts";
import { Labels } from "../../coding/labels.ts";
import { SYMBOL_RANGE } from "../../coding/thresholds.ts";
import { CodingWorkspace } from "../../coding/workspace.ts";
import { Stream } from "../../kernels/random.ts";
import { distinct, mean } from "../../numeric/lists.ts";
import { once, oncePerKey } from "../../numeric/once.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { constellation, type Modulation } from "../../theory/constellation.ts";
import { fixedSchemes, formatOf, type LinkMcsOptions } from "./mcs_options.ts";
import { byUser, type SentBlock, type Source } from "./source.ts";

type CodedOptions = LinkMcsOptions & { modulation?: Modulation };

/** A user with no block is still sent symbols, so that the powers and the SINRs stay as predicted. */
const FILLER: Modulation = "qpsk";
/** Where the MCS is chosen, hardware is calibrated on this. */
const TYPICAL_MODULATION: Modulation = "16qam";

export function codedSource(options: CodedOptions, symbols: number): Source {
  const schemes = fixedSchemes(options);
  if (options.mcs === "best") checkChoosable(options, symbols);
  for (const mcs of distinct(schemes)) checkScheme(mcs, options, symbols);
  const formats = schemes.map((mcs) => formatOf(mcs, options, symbols));
  const modulations = schemes.length > 0
    ? formats.map(({ modulation }) => modulation)
    : [TYPICAL_MODULATION];

  const workspace = once(() => new CodingWorkspace());
  const stagesOf = oncePerKey((mcs: number) => {
    const code = new BlockCode(formatOf(mcs, options, symbols));
    return {
      code,
      encoder: new Encoder(workspace(), code),
      labels: new Labels(code.format.modulation, "nr"),
    };
  });
  return {
    constellations: modulations.map((modulation) => constellation(modulation)),
    bitsPerSymbol: mean(formats.map(({ payloadBits }) => payloadBits)) / symbols,
    draw(key, rows, order, choice = byUser(schemes, order)) {
      const stream = new Stream(key, "payload");
      const blocks = choice.map((mcs, user): SentBlock | undefined => {
        if (mcs === null) return void stream.fillSymbols(rows.select(user), constellation(FILLER));
        const { code, encoder, labels } = stagesOf(mcs);
        const codeBlocks = code.segment(stream.bits(code.format.payloadBits));
        labels.map(encoder.encode(codeBlocks), rows.view(user));
        return { mcs, code, codeBlocks };
      });
      const constellations = blocks.map((block) =>
        constellation(block?.code.format.modulation ?? FILLER)
      );
      return { constellations, blocks };
    },
  };
}

function checkScheme(mcs: number, options: CodedOptions, symbols: number): void {
  const format = formatOf(mcs, options, symbols);
  const { modulation, payloadBits, codedBits } = format;
  if ((options.modulation ?? modulation) !== modulation) {
    throw rivalModulation(`MCS ${mcs} sends ${modulation}`, options);
  }
  if (isDecodable(format)) return;
  let enough = symbols + 1;
  while (!isDecodable(formatOf(mcs, options, enough))) enough++;
  throw new InputError(
    `A frame of ${symbols} symbols is too short for MCS ${mcs}, as its ${codedBits} ` +
      `coded bits cannot carry the block of ${payloadBits} and its CRC even without noise; ` +
      `use a longer frame, such as ${enough} symbols.`,
  );
}

function checkChoosable(options: CodedOptions, symbols: number): void {
  if (options.modulation !== undefined) {
    throw rivalModulation("The best MCS chooses its own modulation", options);
  }
  const [least, most] = SYMBOL_RANGE;
  if (symbols >= least && symbols <= most) return;
  throw inputError(
    "out-of-range",
    option("mcs", "best"),
    ` needs frames of ${least} to ${most} symbols, but these have ${symbols}; give another `,
    option("frameLength"),
    ".",
  );
}

function rivalModulation(cause: string, { modulation }: CodedOptions): InputError {
  return inputError(
    "rival-options",
    `${cause}, but `,
    option("modulation"),
    ` is ${quote(modulation)}; leave `,
    option("modulation"),
    " out.",
  );
}
