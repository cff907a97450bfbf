// Modulation and coding schemes, and the size of their transport blocks: 3GPP TS 38.214, 5.1.3.
import { checkCount, checkKeys } from "../options/checks.ts";
import { type Field, readOption } from "../options/fields.ts";
import { LIMITS } from "../options/limits.ts";
import { constellation, type Modulation } from "../theory/constellation.ts";

/** Tables 5.1.3.1-1 and -2: the code rates times 1024, in the order of the MCS index. */
const RATES: readonly Partial<Record<Modulation, number[]>>[] = [
  {
    "qpsk": [120, 157, 193, 251, 308, 379, 449, 526, 602, 679],
    "16qam": [340, 378, 434, 490, 553, 616, 658],
    "64qam": [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948],
  },
  {
    "qpsk": [120, 193, 308, 449, 602],
    "16qam": [378, 434, 490, 553, 616, 658],
    "64qam": [466, 517, 567, 616, 666, 719, 772, 822, 873],
    "256qam": [682.5, 711, 754, 797, 841, 885, 916.5, 948],
  },
];

/** Table 5.1.3.2-1. */
// deno-fmt-ignore
const SMALL_SIZES = [
  24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128, 136, 144, 152, 160, 168, 176, 184,
  192, 208, 224, 240, 256, 272, 288, 304, 320, 336, 352, 368, 384, 408, 432, 456, 480, 504, 528,
  552, 576, 608, 640, 672, 704, 736, 768, 808, 848, 888, 928, 984, 1032, 1064, 1128, 1160, 1192,
  1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088,
  2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496,
  3624, 3752, 3824,
];

/** Which modulation and coding scheme to use. */
export interface McsOptions {
  /** The MCS index: 0 to 28 in table 1, and 0 to 27 in table 2. */
  mcs?: number;
  /** Table 1 ends at 64-QAM, and table 2 at 256-QAM. Default: 1. */
  mcsTable?: 1 | 2;
}

export const MCS_FIELDS: Readonly<Record<keyof McsOptions, Field>> = {
  mcs: {
    kind: "number",
    placeholder: "index",
    help: "send 5G NR transport blocks of this modulation and coding scheme",
    range: [0, 28],
    whole: true,
  },
  mcsTable: {
    kind: "number",
    placeholder: "1|2",
    help: "the MCS table: 1 ends at 64-QAM, 2 at 256-QAM",
    default: 1,
    range: [1, 2],
    whole: true,
  },
};

/** What one transport block carries, and how. */
export interface TransportFormat {
  /** The transport block's size, without its CRC. */
  payloadBits: number;
  /** The bits sent: a multiple of the bits in a symbol. */
  codedBits: number;
  /** The constellation, which sets the depth of the bit interleaver. */
  modulation: Modulation;
  /** The nominal rate, which chooses the base graph. */
  codeRate: number;
}

/** The schemes of a table, in the order of their indices. */
export function schemesOf(table: 1 | 2): Pick<TransportFormat, "modulation" | "codeRate">[] {
  return Object.entries(RATES[table - 1]).flatMap(([modulation, rates]) =>
    rates.map((rate) => ({ modulation: modulation as Modulation, codeRate: rate / 1024 }))
  );
}

/** Such as "qpsk 120", with the code rate times 1024. The two tables share most of their schemes. */
export function schemeName(
  { modulation, codeRate }: Pick<TransportFormat, "modulation" | "codeRate">,
): string {
  return `${modulation} ${codeRate * 1024}`;
}

/** The format of an MCS on `frameLength` symbols of one layer. */
export function transportFormat(
  options: McsOptions & {
    mcs: number;
    /** N, the symbols that carry the block. */
    frameLength: number;
  },
): TransportFormat {
  checkKeys("transportFormat", options, [...Object.keys(MCS_FIELDS), "frameLength"]);
  const table = readOption(MCS_FIELDS, options, "mcsTable");
  const schemes = schemesOf(table);
  const scheme = schemes[checkCount(`mcs (table ${table})`, options.mcs, 0, schemes.length - 1)];
  const codedBits = constellation(scheme.modulation).bitsPerSymbol *
    checkCount("frameLength", options.frameLength, 1, LIMITS.frameLength);
  return {
    payloadBits: blockSize(codedBits * scheme.codeRate, scheme.codeRate),
    codedBits,
    ...scheme,
  };
}

/** Rounds a number of information bits to a size that splits into equal code blocks of bytes. */
function blockSize(bits: number, codeRate: number): number {
  if (bits <= 3824) {
    const step = 2 ** Math.max(3, Math.floor(Math.log2(bits)) - 6);
    return SMALL_SIZES.find((size) => size >= step * Math.floor(bits / step))!;
  }
  const step = 2 ** (Math.floor(Math.log2(bits - 24)) - 5);
  const rounded = Math.max(3840, step * Math.round((bits - 24) / step));
  const blocks = codeRate <= 1 / 4
    ? Math.ceil((rounded + 24) / 3816)
    : rounded > 8424
    ? Math.ceil((rounded + 24) / 8424)
    : 1;
  return 8 * blocks * Math.ceil((rounded + 24) / (8 * blocks)) - 24;
}
