// The notebooks' two diagrams. As a cell's output they show wherever its figures do.
import { type Figure, Plot, plot } from "scmimo/display";

const [BLUE, ORANGE, GREY] = ["#d5e8f5", "#fbe3c0", "#ececec"];

/** A box from `from` to `to`, on the line `y`. */
interface Box {
  readonly from: number;
  readonly to: number;
  readonly y: number;
  readonly text: string;
  readonly fill: string;
}

/** The downlink, from the users' symbols to their estimates. */
export function linkDiagram(): Figure {
  const stages = [
    ["DFT of each\nuser's frame", BLUE],
    ["Precoder F\nin each bin", BLUE],
    ["Inverse DFT,\nadd prefix", BLUE],
    ["Echoes, path\nloss, noise", GREY],
    ["Drop prefix,\nscale", ORANGE],
  ];
  const signals = [
    "K users’\nsymbols",
    "K × N",
    "M × N",
    "M\nantennas",
    "K\nusers",
    "K users’\nestimates",
  ];
  const boxes = stages.map(([text, fill], at) => (
    { from: 9.5 + 18 * at, to: 20.5 + 18 * at, y: 4, text, fill }
  ));
  const arrows = signals.map((text, at) => ({ from: 2.5 + 18 * at, to: 9.5 + 18 * at, text }));
  const places = [[33, "Base station"], [69, "Channel"], [87, "Each user"]] as const;
  return diagram(110, boxes, [
    Plot.arrow(arrows, { x1: "from", x2: "to", y1: 4, y2: 4, strokeWidth: 1, inset: 1 }),
    Plot.text(arrows, {
      x: ({ from }) => from + 3.5,
      y: 4,
      text: "text",
      lineAnchor: "top",
      dy: 6,
      fontSize: 10.67,
    }),
    Plot.ruleY([7.6], { x1: 9.5, x2: 56.5, strokeWidth: 0.6 }),
    Plot.text(places, { x: "0", y: 8.8, text: "1", fontWeight: "bold" }),
  ]);
}

/** One cycle of time-division duplexing, and what each step hands to the next. */
export function cycleDiagram(): Figure {
  const boxes = [
    { from: 14, to: 36, y: 7.6, text: "Pilots, up", fill: ORANGE },
    { from: 36, to: 66, y: 7.6, text: "Data, up", fill: ORANGE },
    { from: 70, to: 100, y: 7.6, text: "Data, down", fill: BLUE },
    { from: 16, to: 34, y: 2.2, text: "Estimate the\nchannel A", fill: GREY },
    { from: 42, to: 60, y: 2.2, text: "Detect: invert\nA^{H}A + σ^{2}I", fill: GREY },
    { from: 76, to: 94, y: 2.2, text: "Precode: nothing\nleft to invert", fill: GREY },
  ];
  const arrows = [[25, 6, 25, 3.8], [51, 6, 51, 3.8], [85, 3.8, 85, 6], [34, 2.2, 42, 2.2]];
  const notes = [[6, 7.6, "On the air,\nin turn"], [6, 2.2, "In the base\nstation"]];
  const ends = { x1: "0", y1: "1", x2: "2", y2: "3", strokeWidth: 1, inset: 1 };
  return diagram(130, boxes, [
    Plot.arrow([...arrows, [60, 2.2, 76, 2.2]], ends),
    Plot.text([[68, 3, "the inverses"]], { x: "0", y: "1", text: "2" }),
    Plot.text(notes, { x: "0", y: "1", text: "2", fontWeight: "bold" }),
  ]);
}

function diagram(height: number, boxes: readonly Box[], marks: Plot.Markish[]): Figure {
  const halfHeight = 20 / height * 10.4;
  return plot({
    width: "page",
    height,
    margin: 4,
    x: { axis: null, domain: [0, 101] },
    y: { axis: null, domain: [0, 10] },
    color: { type: "identity" },
    marks: [
      Plot.rect(boxes, {
        x1: "from",
        x2: "to",
        y1: ({ y }) => y - halfHeight,
        y2: ({ y }) => y + halfHeight,
        fill: "fill",
        stroke: "black",
        strokeWidth: 0.6,
      }),
      Plot.text(boxes, {
        x: ({ from, to }) => (from + to) / 2,
        y: "y",
        text: "text",
        lineHeight: 1.25,
      }),
      ...marks,
    ],
  });
}
