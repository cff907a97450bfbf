// The memory and tables with which each decoding kernel runs one code.
import { type BlockCode, type Edge, PUNCTURED_COLUMNS } from "./block_code.ts";
import type { CodingWorkspace } from "./workspace.ts";

/** Decodes a codeword's LLRs into bits, both by address, and returns the iterations used. */
export type Iterate = (llrs: number, bits: number, iterations: number) => number;

/** Lays out the tables that assembly/min_sum.ts describes. */
export function planMinSum(workspace: CodingWorkspace, code: BlockCode): Iterate {
  const { columns, lifting, format } = code;
  // Where noise is not Gaussian some LLRs are large and wrong, and beliefs that saturate cannot
  // outvote them. A low rate has many votes, and loses nothing if each is weak.
  const maxLlr = Math.min(9.6, 3 + 8 * format.payloadBits / format.codedBits);
  // A row is silent while two of its bits are unknown, so those with fewer punctured bits go first.
  const punctured = (row: readonly Edge[]): number =>
    +(row[0].column < PUNCTURED_COLUMNS) + +(row[1].column < PUNCTURED_COLUMNS);
  const rows = code.rows.toSorted((a, b) => punctured(a) - punctured(b) || a.length - b.length);
  const width = 16 * Math.ceil(lifting / 16), stride = 2 * width + 16;
  const beliefs = workspace.reserve(columns * stride);
  const lastShifts = new Array<number>(columns).fill(0), edges: number[] = [];
  for (const row of rows) for (const { column, shift } of row) lastShifts[column] = shift;
  const shifts = [...lastShifts];
  for (const row of rows) {
    for (const { column, shift } of row) {
      const start = beliefs + column * stride;
      const after = (stored: number): number => start + (shift - stored + lifting) % lifting;
      edges.push(after(shifts[column]), start, after(lastShifts[column]));
      shifts[column] = shift;
    }
  }
  const messages = workspace.reserve(edges.length / 3 * width);
  const degrees = workspace.store([...rows.map((row) => row.length), 0]);
  const tables = [degrees, workspace.store(edges), workspace.store(lastShifts)] as const;
  const layout = [maxLlr, lifting, columns, ...tables, beliefs, stride, messages] as const;
  return (...call) => workspace.kernels.decodeMinSum(...call, ...layout);
}

/** Lays out the tables that assembly/sum_product.ts describes. */
export function planSumProduct(
  workspace: CodingWorkspace,
  { rows, columns, lifting }: BlockCode,
): Iterate {
  const stride = 16 * (lifting + 1), beliefs = workspace.reserve(3 * columns * stride);
  const edges = rows.flat().map(({ column, shift }) => beliefs + column * stride + 8 * shift);
  const messages = workspace.reserve(edges.length * 8 * (lifting + 1));
  const degrees = workspace.store([...rows.map((row) => row.length), 0]);
  const tables = [degrees, workspace.store(edges)] as const;
  const layout = [lifting, columns, ...tables, beliefs, stride, messages] as const;
  return (...call) => workspace.kernels.decodeSumProduct(...call, ...layout);
}
