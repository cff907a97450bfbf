const MAX_SWEEPS = 30;

/**
 * The squared singular values of a tall matrix, in no order.
 * Each column holds real and imaginary parts in turn, and is overwritten.
 */
export function squaredSingularValues(columns: Float64Array[]): number[] {
  // Working on R of a QR factorization costs less, and unlike the Gram matrix loses no digits.
  const rows = triangularFactor(columns);
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (let first = 0; first < rows.length; first++) {
      for (let second = first + 1; second < rows.length; second++) {
        if (orthogonalize(rows[first], rows[second])) settled = false;
      }
    }
  }
  return rows.map(energyOf);
}

/** The rows of R, by modified Gram–Schmidt. */
function triangularFactor(columns: Float64Array[]): Float64Array[] {
  return columns.map((column, pivot) => {
    const row = new Float64Array(2 * columns.length);
    const norm = row[2 * pivot] = Math.sqrt(energyOf(column));
    if (norm === 0) return row;
    for (let at = 0; at < column.length; at++) column[at] /= norm;
    for (let later = pivot + 1; later < columns.length; later++) {
      const other = columns[later];
      const [re, im] = innerProduct(column, other);
      row.set([re, im], 2 * later);
      for (let at = 0; at < column.length; at += 2) {
        other[at] -= re * column[at] - im * column[at + 1];
        other[at + 1] -= re * column[at + 1] + im * column[at];
      }
    }
    return row;
  });
}

/** One rotation of the one-sided Jacobi method. False if the two were orthogonal already. */
function orthogonalize(x: Float64Array, y: Float64Array): boolean {
  const [re, im] = innerProduct(x, y);
  const [overlap, energyX, energyY] = [Math.hypot(re, im), energyOf(x), energyOf(y)];
  if (!(overlap > 1e-9 * Math.sqrt(energyX * energyY))) return false;
  const angle = Math.atan(2 * overlap / (energyY - energyX)) / 2;
  const cos = Math.cos(angle);
  const [sinRe, sinIm] = [Math.sin(angle) * re / overlap, Math.sin(angle) * im / overlap];
  for (let at = 0; at < x.length; at += 2) {
    const xRe = x[at], xIm = x[at + 1], yRe = y[at], yIm = y[at + 1];
    x[at] = cos * xRe - sinRe * yRe - sinIm * yIm;
    x[at + 1] = cos * xIm - sinRe * yIm + sinIm * yRe;
    y[at] = cos * yRe + sinRe * xRe - sinIm * xIm;
    y[at + 1] = cos * yIm + sinRe * xIm + sinIm * xRe;
  }
  return true;
}

function innerProduct(x: Float64Array, y: Float64Array): [number, number] {
  let re = 0, im = 0;
  for (let at = 0; at < x.length; at += 2) {
    re += x[at] * y[at] + x[at + 1] * y[at + 1];
    im += x[at] * y[at + 1] - x[at + 1] * y[at];
  }
  return [re, im];
}

function energyOf(x: Float64Array): number {
  let energy = 0;
  for (let at = 0; at < x.length; at++) energy += x[at] * x[at];
  return energy;
}
