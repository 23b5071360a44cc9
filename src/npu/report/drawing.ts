// The kinds of chart. They need no style sheet: text takes the page's colour.

import { scaleBand, scaleLinear } from "d3-scale";
import { clamp } from "../../runtime/numbers.js";
import { markup, type Content, type Markup } from "./markup.js";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = {
  blue: "#0072b2",
  orange: "#e69f00",
  red: "#d55e00",
  green: "#009e73",
  grey: "#9aa3ad",
};

export const WIDE = 1080;
export const NARROW = 520;
/** Room for an axis on the left. */
export const MARGIN = 64;

interface Series {
  readonly name: string;
  readonly colour: string;
}

export function svg(width: number, height: number, description: string, content: Content): Markup {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" aria-label="${description}" font-size="12" fill="currentColor">${content}</svg>`;
}

export function label(x: number, y: number, text: string, anchor: "start" | "middle" | "end" = "start"): Markup {
  return markup`<text x="${x}" y="${y}" dy="0.35em" text-anchor="${anchor}">${text}</text>`;
}

export function gridLine(x1: number, y1: number, x2: number, y2: number): Markup {
  return markup`<path d="M${x1} ${y1}L${x2} ${y2}" stroke="currentColor" stroke-opacity="0.12"/>`;
}

export function box(x: number, y: number, width: number, height: number, colour: string): Markup {
  return markup`<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${colour}"/>`;
}

/** Shows `tip` when the pointer rests on `content`. */
export function withTip(tip: string, content: Content): Markup {
  return markup`<g><title>${tip}</title>${content}</g>`;
}

export function legend(series: readonly Series[], x: number, y: number): Content {
  return series.map(({ name, colour }) => {
    const entry = [box(x, y - 5, 10, 10, colour), label(x + 15, y, name)];
    x += 36 + 6.6 * name.length;
    return entry;
  });
}

function shorten(text: string, length: number): string {
  const letters = [...text];
  return letters.length > length ? `…${letters.slice(1 - length).join("")}` : text;
}

interface Column {
  readonly name: string;
  /** One for each series, from the bottom up. */
  readonly values: readonly number[];
  readonly tip: string;
}

/** Where each layer's column stands. All charts of layers share it, so that they line up. */
export function layerBands(count: number): { x(index: number): number; width: number; step: number } {
  const end = Math.min(WIDE - 8, MARGIN + 110 * count);
  const bands = scaleBand<number>([...Array(count).keys()], [MARGIN, end]).padding(0.14);
  return { x: (index) => bands(index) ?? 0, width: bands.bandwidth(), step: bands.step() };
}

/** The letters under a column, or 0 if the names need more than they can be cut to. */
function roomForNames(names: readonly string[]): number {
  const room = Math.floor(layerBands(names.length).step / 7);
  return room >= 12 || names.every((name) => name.length <= room) ? room : 0;
}

/** Layers' names where they fit, and else some of their numbers. */
export function layerAxis(names: readonly string[], y: number): Content {
  const { x, width, step } = layerBands(names.length);
  const room = roomForNames(names);
  const named = room > 0;
  const every = named ? 1 : Math.ceil(30 / step);
  return [
    label(MARGIN - 8, y, "layer", "end"),
    names.map(
      (name, i) => i % every === 0 && label(x(i) + width / 2, y, named ? shorten(name, room) : `${i + 1}`, "middle"),
    ),
  ];
}

/** A stacked column for each layer. If the axis has only numbers, the tallest few are named. */
export function columnChart(
  description: string,
  series: readonly Series[],
  columns: readonly Column[],
  format: (value: number) => string,
  height: number = 250,
): Markup {
  const totals = columns.map(({ values }) => values.reduce((sum, value) => sum + value, 0));
  const y = scaleLinear([0, Math.max(0, ...totals) || 1], [height - 24, 44]).nice(4);
  const { x, width } = layerBands(columns.length);
  const stacks = columns.map(({ values, tip }, i) => {
    let below = 0;
    const parts = values.map((value, part) =>
      box(x(i), y((below += value)), width, y(0) - y(value), series[part].colour),
    );
    return withTip(tip, parts);
  });

  const named: number[] = [];
  for (const i of [...totals.keys()].sort((a, b) => totals[b] - totals[a]).slice(0, 4)) {
    if (totals[i] > 0 && named.every((other) => Math.abs(x(other) - x(i)) > 170)) named.push(i);
  }
  const callouts = named.map((i) => {
    const middle = clamp(x(i) + width / 2, MARGIN + 50, WIDE - 85);
    return label(middle, y(totals[i]) - 10, shorten(columns[i].name, 24), "middle");
  });
  const axis = y
    .ticks(4)
    .map((tick) => [gridLine(MARGIN, y(tick), WIDE - 8, y(tick)), label(MARGIN - 8, y(tick), format(tick), "end")]);
  const names = columns.map(({ name }) => name);
  const notes = roomForNames(names) === 0 && callouts;
  return svg(WIDE, height, description, [
    legend(series, MARGIN, 10),
    axis,
    stacks,
    notes,
    layerAxis(names, height - 10),
  ]);
}

export interface Bar {
  readonly name: string;
  /** One for each series, from the left. */
  readonly values: readonly number[];
  readonly note: string;
}

/** Stacked bars from zero, with a dashed line at the end of the first if `marksFirst`. */
export function barChart(
  description: string,
  series: readonly Series[],
  bars: readonly Bar[],
  { width = NARROW, marksFirst = true } = {},
): Markup {
  const [top, pitch] = [28, 23];
  const room = Math.floor(width / 20);
  const left = 12 + 6.6 * Math.min(room, Math.max(...bars.map(({ name }) => name.length)));
  const totals = bars.map(({ values }) => values.reduce((sum, value) => sum + value, 0));
  const x = scaleLinear([0, Math.max(...totals) || 1], [left, width - 130]);
  const height = top + pitch * bars.length;
  const rows = bars.map(({ name, values, note }, i) => {
    const y = top + pitch * i;
    let before = 0;
    const parts = values.map((value, part) =>
      box(x((before += value) - value), y, x(value) - left, 17, series[part].colour),
    );
    return [label(left - 8, y + 8.5, shorten(name, room), "end"), parts, label(x(totals[i]) + 8, y + 8.5, note)];
  });
  const mark = markup`<path d="M${x(totals[0])} ${top - 4}V${height}" stroke="currentColor" stroke-dasharray="3 3"/>`;
  return svg(width, height, description, [legend(series, left, 10), rows, marksFirst && mark]);
}
