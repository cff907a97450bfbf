// The map of a network's first drop: its stations, their pilot groups, and whom each serves.
import * as Plot from "@observablehq/plot";
import { Grid } from "../../network/grid.ts";
import type { NetworkOptions, StationPlace } from "../../network/options.ts";
import { pilotGroupsOf } from "../../network/pilot_groups.ts";
import { asList } from "../../numeric/lists.ts";
import { option } from "../../options/diagnostics.ts";
import { inputError } from "../../options/errors.ts";
import { type Figure, plot } from "../figures/plot.ts";
import type { Row } from "../format.ts";
import { COLOURS, INK, SMALL_FONT_SIZE } from "../plot/style.ts";
import { readRows } from "../rows.ts";
import { type LookOptions, rgbOf, sizeOf } from "./look.ts";
import { Wording } from "./wording.ts";

/** A sweep over one of these leaves the result's scenario without a single layout. */
const LAYOUT_KEYS = ["stations", "positions", "cells", "side"];
/** The numbers of more stations would cover the map. */
const MOST_NUMBERED = 40;
/** The empty border, as a share of the map's longer side. */
const BORDER = 0.05;

export function plotMap(result: unknown, look: LookOptions): Figure {
  const { scenario, users } = firstDrop(result);
  const places: readonly StationPlace[] = scenario.stations ??
    new Grid(scenario.cells!, scenario.side!).stations;
  const groups = pilotGroupsOf(scenario, places.length);
  const palette = look.colors?.map(rgbOf) ?? COLOURS;
  const showsGroups = groups.count > 1 && groups.count <= palette.length;
  const wording = new Wording(look.label ?? {});
  const stations = places.map((place, cell) => ({
    ...place,
    cell,
    index: showsGroups ? groups.ofCells[cell] : 0,
  }));

  const marks = palette.slice(0, showsGroups ? groups.count : 1).flatMap((colour, index) => {
    const own = stations.filter((station) => station.index === index);
    const served = users.filter(({ cell }) => stations[Number(cell)].index === index);
    const name = wording.text(showsGroups ? `Pilot group ${own[0]?.group ?? index}` : "Station");
    const stationOf = ({ cell }: Row): StationPlace => stations[Number(cell)];
    const ends = {
      x1: "x",
      y1: "y",
      x2: (user: Row) => stationOf(user).x,
      y2: (user: Row) => stationOf(user).y,
    };
    const channels = { legend: () => name, order: () => index };
    return [
      Plot.link(served, { ...ends, stroke: colour, strokeWidth: 0.4, strokeOpacity: 0.6 }),
      Plot.dot(served, { x: "x", y: "y", r: 1.4, fill: colour }),
      Plot.dot(own, {
        x: "x",
        y: "y",
        r: 3.5,
        symbol: "triangle",
        fill: colour,
        stroke: INK,
        strokeWidth: 0.6,
        channels,
      }),
    ];
  });
  const numbers = Plot.text(stations.length <= MOST_NUMBERED ? stations : [], {
    x: "x",
    y: "y",
    text: ({ cell }) => String(cell),
    dy: -11,
    fontSize: SMALL_FONT_SIZE,
    fill: INK,
  });
  const [x, y] = domainsOf([...stations, ...users] as Row[]);
  const scales = {
    x: { label: wording.text("x (m)", "x"), domain: look.xRange ?? x },
    y: { label: wording.text("y (m)", "y"), domain: look.yRange ?? y },
  };
  wording.checkAllUsed();
  const { width } = sizeOf(look.width);
  return plot({ width, aspectRatio: 1, legend: "below", ...scales, marks: [...marks, numbers] });
}

/** The users of the first point in its first drop, and the options of that point. */
function firstDrop(result: unknown): { scenario: NetworkOptions; users: Row[] } {
  const [run, ...others] = asList(result) as { scenario?: Row; userRows?: Row[] }[];
  const { scenario = {}, userRows = [] } = run ?? {};
  const { rows } = readRows("userRows", userRows);
  if (others.length > 0 || !("drops" in scenario) || typeof rows[0]?.x !== "number") {
    throw inputError(
      "no-places",
      option("map"),
      " needs one whole run of a network whose users have places, and not only gains; give its " +
        "result, its folder or its checkpoint.",
    );
  }
  const sweep = Object.keys(scenario.sweep ?? {});
  const layoutKey = LAYOUT_KEYS.find((key) => sweep.includes(key));
  if (layoutKey) {
    throw inputError(
      "rival-options",
      option("map"),
      " shows one layout, but ",
      option(layoutKey),
      " is swept; run one of its values alone.",
    );
  }
  const end = rows.findIndex(({ user }, at) => at > 0 && user === 0);
  const swept = Object.fromEntries(sweep.map((key) => [key, rows[0][key] ?? undefined]));
  return { scenario: { ...scenario, ...swept }, users: rows.slice(0, end < 0 ? undefined : end) };
}

/** Ranges of x and y around all the places. Both axes have one scale, so neither may be very short. */
function domainsOf(places: readonly Row[]): number[][] {
  const ends = ["x", "y"].map((axis) => {
    const sorted = Float64Array.from(places, (place) => Number(place[axis])).sort();
    return [sorted[0], sorted.at(-1)!];
  });
  const [width, height] = ends.map(([low, high]) => high - low);
  const border = BORDER * Math.max(width, height);
  const spans = [Math.max(width, 0.8 * height), Math.max(height, 0.3 * width)];
  return ends.map(([low, high], axis) => {
    const centre = (low + high) / 2;
    return [centre - spans[axis] / 2 - border, centre + spans[axis] / 2 + border];
  });
}
