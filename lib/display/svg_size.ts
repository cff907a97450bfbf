const SIZE = /^(<svg [^>]*?)width="([\d.]+)" height="([\d.]+)"/;

/** The size of a figure's SVG in pixels, or undefined if it is not one. */
export function sizeOf(svg: string): { width: number; height: number } | undefined {
  const match = SIZE.exec(svg);
  return match ? { width: Number(match[2]), height: Number(match[3]) } : undefined;
}

/** The same picture, `zoom` times as large. */
export function zoomed(svg: string, zoom: number): string {
  return svg.replace(
    SIZE,
    (_, start, width, height) =>
      `${start}width="${Math.round(width * zoom)}" height="${Math.round(height * zoom)}"`,
  );
}
