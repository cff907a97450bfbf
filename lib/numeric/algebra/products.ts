// Products of the matrices on an array's last two axes.
import { broadcast, checkShape, countEntries, mismatch, stretchedPositions } from "./shapes.ts";
import { OPERAND_ENTRIES, workspaceHolding } from "./pool.ts";
import { ADJOINT, type Product, type View } from "./views.ts";
import { type AlgebraWorkspace, ENTRY_BYTES, withWorkspace } from "./workspace.ts";

/** The matrix product. A vector is a row on the left and a column on the right, as in NumPy. */
export function matmul(left: View, right: View): Product {
  const rowAxis = left.shape.slice(-2, -1);
  const [inner, ...columnAxis] = right.shape.slice(-2);
  if (inner === undefined || inner !== left.shape.at(-1)) {
    const rule = "the first needs as many columns as the second has rows";
    throw mismatch("matmul", left.shape, right.shape, rule);
  }
  const batch = broadcast("matmul", left.shape, right.shape, 2);
  const shape = [...batch, ...rowAxis, ...columnAxis], size = checkShape(shape);
  const rows = countEntries(rowAxis), columns = countEntries(columnAxis);
  const lefts = stretchedPositions(left.shape.slice(0, -2), batch);
  const rights = stretchedPositions(right.shape.slice(0, -2), batch);
  // A matrix times its own adjoint is Hermitian, so half of it is enough.
  const isGram = left.doubles === right.doubles && (left.form ^ right.form) === ADJOINT;
  const scratchEntries = productScratchEntries(inner);
  const multiplyInto = (workspace: AlgebraWorkspace, c: number): void => {
    const a = workspace.addressOf(left.doubles());
    const b = isGram ? a : workspace.addressOf(right.doubles());
    const scratch = workspace.room(scratchEntries);
    for (let matrix = 0; matrix < lefts.length; matrix++) {
      const product = c + ENTRY_BYTES * rows * columns * matrix;
      workspace.kernels.multiply(
        product,
        a + ENTRY_BYTES * rows * inner * lefts[matrix],
        left.form,
        b + ENTRY_BYTES * inner * columns * rights[matrix],
        right.form,
        rows,
        inner,
        columns,
        isGram,
        scratch,
      );
      if (isGram) workspace.kernels.mirrorLowerHalf(product, rows);
    }
  };
  const doubles = (): Float64Array =>
    withWorkspace((workspace) => {
      const c = workspace.room(size);
      multiplyInto(workspace, c);
      return workspace.view(c, 2 * size);
    });
  const factorEntries = countEntries(left.shape) + countEntries(right.shape) + scratchEntries;
  const fill = (out: Float64Array): void => {
    const pool = factorEntries <= OPERAND_ENTRIES ? workspaceHolding(out) : undefined;
    if (pool) pool.borrow(() => multiplyInto(pool, out.byteOffset));
    else out.set(doubles());
  };
  return { shape, form: 0, doubles, fill };
}

/** The scratch that the kernel `multiply` needs. */
export function productScratchEntries(inner: number): number {
  return 4 * inner + 8;
}
