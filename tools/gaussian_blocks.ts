// Transport blocks through Gaussian noise and the default decoder, received as the link receives them.
import { BlockCode } from "../lib/coding/block_code.ts";
import { Decoder, readDecoderOptions } from "../lib/coding/decoder.ts";
import { Encoder } from "../lib/coding/encoder.ts";
import { Labels } from "../lib/coding/labels.ts";
import type { TransportFormat } from "../lib/coding/mcs.ts";
import { CodingWorkspace } from "../lib/coding/workspace.ts";
import { Stream } from "../lib/kernels/random.ts";
import { fromDb } from "../lib/numeric/decibels.ts";

/** Gives what sends one more block at a SINR, and says whether it was lost. */
export function blockSender(format: TransportFormat, seed: number): (sinrDb: number) => boolean {
  const code = new BlockCode(format);
  const workspace = new CodingWorkspace();
  const encoder = new Encoder(workspace, code);
  const decoder = new Decoder(workspace, code, readDecoderOptions({}));
  const labels = new Labels(format.modulation, "nr");
  const random = new Stream({ seed, frame: code.symbols }, "noise");
  const received = new Float64Array(2 * code.symbols);
  const variances = new Float64Array(code.symbols);
  return (sinrDb) => {
    const blocks = code.segment(random.bits(format.payloadBits));
    labels.map(encoder.encode(blocks), received);
    const noise = random.normal([code.symbols]);
    const parts = noise.data;
    const deviation = fromDb(-sinrDb / 2);
    for (let at = 0; at < received.length; at++) received[at] += deviation * parts[at];
    decoder.loadSymbols(received, variances.fill(deviation ** 2 * noise.meanPower()));
    return !decoder.recovers(blocks);
  };
}
