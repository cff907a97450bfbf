// Watches marks draw: it leaves upper bounds out, and notes the ink and looks that labels need.
import * as Plot from "@observablehq/plot";
import { indices } from "../../numeric/lists.ts";
import { isUpperBound, type Row } from "../format.ts";
import { type Box, boxAt, meets, type SvgNode } from "./dom.ts";
import { labelOf, nameOf } from "./scales.ts";
import { MARKER_RADIUS } from "./style.ts";
import {
  type Channel,
  type Context,
  drawsBounds,
  type Mark,
  type Survey,
  variant,
} from "./survey.ts";

/** An element that shows what an entry stands for; a plain one leaves colour to other entries. */
export type Sample = { element: SvgNode; isPlain: boolean; isKey: boolean };

/** An entry of the legend. Two markers on one spot would read as a third, so a kind has one. */
type Entry = { rank: number; samples: Map<string, Sample> };
type Drawing = Parameters<Plot.RenderFunction>;
type Drawn = ReturnType<Plot.RenderFunction>;
type Channels = Record<string, Channel | undefined>;

/** Gives a bar's end that has no place, such as 0 on a log axis, a place on the frame. */
const openEnds: Plot.InitializerFunction = (_data, _facets, { y1, y2 }, { y }, size) => {
  const invert = (y as unknown as Plot.Scale | undefined)?.invert;
  if (!y1 || !y2 || !invert) return {};
  const edges = [invert(size.height - size.marginBottom), invert(size.marginTop)];
  const place = (end: number): number =>
    Number.isFinite(y!(end))
      ? end
      : Math.min(Math.max(end ?? NaN, Math.min(...edges)), Math.max(...edges));
  const [low, high] = [y1, y2].map((end) => ({
    ...end,
    value: Array.from(end.value as [], place),
  }));
  return { channels: { y1: low, y2: high } };
};

/** What the marks of one figure drew. Facets share one set of coordinates. */
export class Trace {
  readonly entries = new Map<string, Entry>();
  /** Reference lines that want a label. */
  readonly notes: { text: string; x?: number; y?: number; parent: SvgNode }[] = [];
  ink: Box[] = [];
  frame: Box = boxAt(0, 0, 0, 0);
  private colours: unknown[] = [];

  constructor(private readonly found: Survey) {}

  /** The same mark, watched. It ends at the frame if the user set a domain. */
  watch(mark: Mark): Mark {
    if (!mark.render || /axis|grid|frame/.test(mark.ariaLabel)) return mark;
    const { clip, x, y } = this.found.options;
    const isClipped = clip === undefined && (x?.domain ?? y?.domain) && mark.ariaLabel !== "dot";
    const framed = variant(mark, { clip: mark.clip ?? (isClipped ? "frame" : undefined) });
    const watched: Mark = variant(framed, {
      .../rect|bar|rule/.test(mark.ariaLabel) &&
        Plot.initializer({ initializer: mark.initializer }, openEnds),
      render: (...drawing) =>
        this.drawMeasured(framed, (drawing[4] as Context).getMarkState(watched).data, drawing),
    });
    return watched;
  }

  /** A bound says how long the run was, and not how good the link is, so a curve ends before it. */
  private drawMeasured(mark: Mark, rows: Row[] = [], drawing: Drawing): Drawn {
    if (drawsBounds(mark)) return this.draw(mark, drawing, "bound");
    const [index, ...rest] = drawing;
    const channels = drawing[2].channels as Channels;
    const names = mark.ariaLabel === "text" ? ["text"] : ["y", "y2", "x", "x2", "fill"];
    // Where Plot has grouped rows, as for a mean, one bound among them makes the result one.
    const isBound = (at: number): boolean =>
      [rows[at]].flat().some((row) =>
        names.some((name) => isUpperBound(row, channels[name]?.label ?? ""))
      );
    return this.draw(
      mark,
      index?.some(isBound) ? [index.filter((at) => !isBound(at)), ...rest] : drawing,
    );
  }

  private draw(mark: Mark, [all, ...rest]: Drawing, role: string = mark.ariaLabel): Drawn {
    const [{ scales }, values, size] = rest, { x, y, r } = values, kind = mark.ariaLabel;
    const [right, bottom] = [size.width - size.marginRight, size.height - size.marginBottom];
    const frame = this.frame = { left: size.marginLeft, top: size.marginTop, right, bottom };
    if (scales.color?.type === "ordinal") this.colours = [...scales.color.domain!];
    const hasBands = Boolean(scales.x?.bandwidth ?? scales.y?.bandwidth);
    const isBoxed = /^(dot|rule|rect)$/.test(kind) && !hasBands;
    // A marker on the frame is drawn whole, which a clip path would not allow.
    const index = isBoxed && mark.clip !== false
      ? all.filter((at) => meets(frame, extent(values, at, frame, 0), 1e-6))
      : all;
    const node = mark.render(index, ...rest);
    if (node === null || index === null) return node;
    const elements = [...(node as unknown as SvgNode).querySelectorAll("path, circle, rect, line")]
      .filter((shape) => shape.__data__ !== undefined);
    const channels = values.channels as Channels, text = channels.note?.value[0] as string;
    if (text) this.notes.push({ text, x: x?.[0], y: y?.[0], parent: node as never });
    const reach = (at: number): number => kind === "dot" ? r?.[at] ?? MARKER_RADIUS : 0.5;
    // A mark that is not followed, such as an area, fills the frame.
    this.ink = this.ink.concat(
      isBoxed
        ? Array.from(index, (at) => extent(values, at, frame, reach(at)))
        : kind === "line" && !hasBands
        ? elements.flatMap((path) => along(path.__data__ as number[], x!, y!))
        : frame,
    );
    if (mark.ariaDescription !== "interval") this.noteLooks(role, channels, elements);
    return node;
  }

  /** Colours come in their scale's order, then symbols and labels, then keys to markers. */
  private noteLooks(kind: string, channels: Channels, elements: SvgNode[]): void {
    const { stroke, fill, symbol, legend, key, order, keyOrder } = channels,
      { found, entries, colours } = this;
    const color = [stroke, fill].find((channel) => channel?.scale === "color");
    const sources = { color, symbol: symbol?.scale ? symbol : undefined, legend, key };
    for (const element of elements) {
      const [at] = [element.__data__!].flat();
      for (const [source, channel] of Object.entries(sources)) {
        const value = channel?.value[at] ?? "", given = found.options[source as "color"];
        const isPlain = source === "key" || (color !== undefined && source !== "color");
        const isKnown = source === "color" ? colours.includes(value) : value !== color?.value[at];
        if (value === "" || !isKnown || given?.legend === false) continue;
        const label = channel!.scale ? labelOf(found, source as "color") : "";
        const text = nameOf(value, label, given?.tickFormat);
        const rank = colours.includes(value)
          ? colours.indexOf(value)
          : source === "key"
          ? 2e9 + Number(keyOrder?.value[at] ?? 99)
          : 1e9 + Number(order?.value[at] ?? 0);
        const { samples } = entries.get(text) ??
          entries.set(text, { rank, samples: new Map() }).get(text)!;
        if (!samples.has(kind)) samples.set(kind, { element, isPlain, isKey: source === "key" });
        // A curve shows a triangle only if it has nothing else.
        if (samples.size > 1) samples.delete("bound");
      }
    }
  }
}

/** The box of one row's dot, rule or rectangle, grown by `reach`. */
function extent(values: Plot.ChannelValues, at: number, frame: Box, reach: number): Box {
  const { x, y, x1 = x, x2 = x, y1 = y, y2 = y } = values;
  const xs = [x1?.[at] ?? frame.left, x2?.[at] ?? frame.right];
  const ys = [y1?.[at] ?? frame.top, y2?.[at] ?? frame.bottom];
  const [width, height] = [xs, ys].map(([a, b]) => Math.abs(b - a) + 2 * reach);
  return boxAt(Math.min(...xs) - reach, Math.min(...ys) - reach, width, height);
}

/** Small boxes that cover a line through some rows. */
function along(rows: number[], x: number[], y: number[]): Box[] {
  return rows.slice(1).flatMap((to, at) => {
    const from = rows[at], [dx, dy] = [x[to] - x[from], y[to] - y[from]];
    const count = Math.min(Math.ceil(Math.hypot(dx, dy) / 2), 5000);
    return indices(count + 1)
      .map((n) => boxAt(x[from] + dx * n / count - 1, y[from] + dy * n / count - 1, 2, 2));
  });
}
