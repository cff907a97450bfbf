// The names of the columns that go with a mean.

/** The ends of its interval: `berLow` and `berHigh`, or `gainLowDb` and `gainHighDb`. */
export function intervalNames(name: string): [low: string, high: string] {
  const [, stem, unit = ""] = /^(.+?)(Db)?$/s.exec(name) ?? [];
  return [`${stem}Low${unit}`, `${stem}High${unit}`];
}

/** How often the event of a metric's probability came about. */
export function countName(name: string): string {
  return `${name}Count`;
}
