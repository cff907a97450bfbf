// Labels with `_{subscripts}` and `^{superscripts}`. Scripts are shifted with dx and dy, because
// baseline-shift is not drawn alike by browsers and converters.
import { add, type SvgNode } from "./dom.ts";
import { FONT_SIZE, SMALL_FONT_SIZE } from "./style.ts";

const SCRIPT = /([_^]\{[^{}]+\})/;

/** Measures and sets labels, given the width of plain text in ems. */
export class Typesetter {
  constructor(private readonly measure: (text: string) => number) {}

  /** The width of the widest of some labels. */
  width(labels: readonly string[], size: number = FONT_SIZE): number {
    return Math.max(0, ...labels.map((label) => this.layOut(label, size)));
  }

  /** A label broken at spaces into lines no wider than `width`, as far as its words allow. */
  wrap(label: string, width: number, size: number = FONT_SIZE): string[] {
    const lines: string[] = [];
    for (const word of label.match(/(?:[_^]\{[^{}]+\}|\S)+/g) ?? []) {
      const fits = lines.length > 0 && this.layOut(`${lines.at(-1)} ${word}`, size) <= width;
      lines.push(fits ? `${lines.pop()} ${word}` : word);
    }
    return lines;
  }

  /** Sets the scripts and minus signs of all text in a drawing. */
  set(svg: SvgNode): void {
    for (const node of svg.querySelectorAll("text, tspan")) {
      if (node.children.length > 0) continue;
      const label = node.textContent;
      node.textContent = "";
      this.layOut(label, parseFloat(node.closest("[font-size]").getAttribute("font-size")), node);
    }
  }

  /** The width of a label, which is written into `node` if there is one. */
  private layOut(label: string, size: number, node?: SvgNode): number {
    let [start, pen, end, level] = [0, 0, 0, 0];
    // A hyphen that starts a number is a minus sign; the one in "16-QAM" or "TDL-1" is not.
    label.replace(/(?<=^|[\s({[=,<>≈])-(?=\.?\d)/g, "−").split(SCRIPT).forEach((part, at) => {
      if (part === "") return;
      const y = at % 2 ? size * (part[0] === "_" ? 0.2 : -0.38) : 0;
      const [text, own] = y ? [part.slice(2, -1), SMALL_FONT_SIZE] : [part, size];
      if (level * y >= 0) start = end; // Else one script stands over the other.
      const shifts = { dx: start - pen || null, dy: y - level || null };
      if (at === 0) node?.append(text);
      else if (node) add(node, "tspan", { ...shifts, "font-size": y ? own : null }, text);
      [pen, level] = [start + this.measure(text) * own, y];
      end = Math.max(end, pen);
    });
    return end;
  }
}
