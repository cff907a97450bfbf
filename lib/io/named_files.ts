// Loading the files that an option, or a sweep of it, names.

/** Whether the value of an option that takes arrays names a file of them. */
export function isFileName(value: unknown): value is string {
  return typeof value === "string" && value.toLowerCase() !== "none" &&
    !value.startsWith("sha256:");
}

/** A sweep's values with their labels. Those of a list are their own labels. */
export function labelled(values: object): [label: string, value: unknown][] {
  return Array.isArray(values) ? values.map((value) => [value, value]) : Object.entries(values);
}

/** The same by their labels, with each file loaded. */
export async function loadLabelled(
  values: readonly [label: string, value: unknown][],
  load: (file: string) => Promise<unknown>,
): Promise<Record<string, unknown>> {
  const loaded: Record<string, unknown> = {};
  for (const [label, value] of values) {
    loaded[label] = isFileName(value) ? await load(value) : value;
  }
  return loaded;
}
