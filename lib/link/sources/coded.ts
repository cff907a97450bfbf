// The source of coded symbols: one 5G NR transport block for each user and frame.
import { BlockCode } from "../../coding/block_code.ts";
import { decodeBlock } from "../../coding/blocks.ts";
import { Encoder } from "../../coding/encoder.ts";
import { Labels } from "../../coding/labels.ts";
import { type McsOptions, type TransportFormat, transportFormat } from "../../coding/mcs.ts";
import { CodingWorkspace } from "../../coding/workspace.ts";
import { Stream } from "../../kernels/random.ts";
import { indices } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { constellation, type Modulation } from "../../theory/constellation.ts";
import type { Source } from "./source.ts";

export function codedSource(
  options: McsOptions & { modulation?: Modulation },
  symbols: number,
): Source {
  const format = formatOf(options, symbols), { modulation, payloadBits } = format;
  if ((options.modulation ?? modulation) !== modulation) {
    throw inputError(
      "rival-options",
      `MCS ${options.mcs} sends ${modulation}, but `,
      option("modulation"),
      ` is ${quote(options.modulation)}; leave `,
      option("modulation"),
      " out.",
    );
  }
  if (!isDecodable(format)) {
    let enough = symbols + 1;
    while (!isDecodable(formatOf(options, enough))) enough++;
    throw new InputError(
      `A frame of ${symbols} symbols is too short for MCS ${options.mcs}, as its ${format.codedBits} ` +
        `coded bits cannot carry the block of ${payloadBits} and its CRC even without noise; ` +
        `use a longer frame, such as ${enough} symbols.`,
    );
  }
  const labels = new Labels(modulation, "nr");
  let encoder: Encoder | undefined;
  return {
    constellation: constellation(modulation),
    bitsPerSymbol: payloadBits / symbols,
    draw(key, rows) {
      encoder ??= new Encoder(new CodingWorkspace(), new BlockCode(format));
      const stream = new Stream(key, "payload");
      return indices(rows.count).map((user) => {
        const payload = stream.bits(payloadBits);
        labels.map(encoder!.encode(encoder!.code.segment(payload)), rows.view(user));
        return payload;
      });
    },
  };
}

/** The transport format of a scenario that names an MCS. */
export function formatOf({ mcs, mcsTable }: McsOptions, symbols: number): TransportFormat {
  return transportFormat({ mcs: mcs!, mcsTable, frameLength: symbols });
}

/** In a short frame the CRC and the rounding of the size can leave too few parity bits. */
function isDecodable(format: TransportFormat): boolean {
  const { payloadBits, codedBits } = format;
  return codedBits > payloadBits &&
    decodeBlock({ ...format, llrs: new Float32Array(codedBits).fill(Infinity) }).crcPassed;
}
