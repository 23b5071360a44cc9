import { scaleLog, scaleSqrt } from "d3-scale";
import { coreMacsPerCycle, type Hardware } from "../hardware.js";
import type { LayerPlan, Plan } from "../tso/types.js";
import { COLOURS, NARROW, gridLine, label, legend, svg, withTip } from "./drawing.js";
import { markup, type Markup } from "./markup.js";
import { formatLarge, formatTime } from "./wording.js";

const HEIGHT = 372;
const [LEFT, RIGHT, TOP, BOTTOM] = [52, NARROW - 14, 46, HEIGHT - 42];
const COMPUTE_BOUND = { name: "mostly compute", colour: COLOURS.blue };
const MEMORY_BOUND = { name: "mostly DRAM", colour: COLOURS.red };

/** In GMAC/s, at the narrowest data of the plan. */
export function peakRate(plan: Plan, hardware: Hardware): number {
  const dataBits = Math.min(16, ...plan.layers.map((layer) => layer.dataBits));
  return hardware.tles * hardware.tltsPerTle * coreMacsPerCycle(hardware, dataBits) * hardware.clockGHz;
}

export function isMemoryBound({ computeUs, transferUs, casUs }: LayerPlan): boolean {
  return transferUs + casUs > computeUs;
}

/** Each layer's speed against its MACs for a byte of DRAM traffic. A point's area is the layer's time. */
export function rooflineChart(plan: Plan, hardware: Hardware): Markup {
  const peak = peakRate(plan, hardware);
  const { bandwidthGBps, burstBytes, casNs } = hardware;
  const burstBandwidth = burstBytes / (burstBytes / bandwidthGBps + casNs);
  const points = plan.layers
    .map((layer) => ({ layer, intensity: layer.macs / layer.bytes, rate: layer.macs / layer.timeUs / 1000 }))
    .sort((a, b) => b.layer.timeUs - a.layer.timeUs);
  const intensities = points.map(({ intensity }) => intensity);
  const least = Math.min(peak / bandwidthGBps / 8, ...intensities) / 1.5;
  const x = scaleLog([least, 2 * Math.max((2 * peak) / burstBandwidth, ...intensities)], [LEFT, RIGHT]);
  const floor = Math.min(least * burstBandwidth, ...points.map(({ rate }) => rate / 1.5));
  const y = scaleLog([floor, 1.6 * peak], [BOTTOM, TOP]);
  const radius = scaleSqrt([0, points[0]?.layer.timeUs ?? 1], [2, 11]);

  const slope = (bandwidth: number, dashes: string, name: string, lift: number): Markup => {
    const [x1, y1, x2, y2] = [LEFT, y(least * bandwidth), x(peak / bandwidth), y(peak)];
    const angle = (180 / Math.PI) * Math.atan2(y2 - y1, x2 - x1);
    return markup`<path d="M${x1} ${y1}L${x2} ${y2}H${RIGHT}" fill="none" stroke="currentColor" stroke-width="1.5" stroke-dasharray="${dashes}"/><g transform="translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${angle})">${label(0, lift, name, "middle")}</g>`;
  };
  const dots = points.map(({ layer, intensity, rate }) => {
    const { colour } = isMemoryBound(layer) ? MEMORY_BOUND : COMPUTE_BOUND;
    const tip = `${layer.name}: ${formatLarge(rate)} GMAC/s at ${formatLarge(intensity)} MACs a byte, ${formatTime(layer.timeUs)}`;
    return withTip(
      tip,
      markup`<circle cx="${x(intensity)}" cy="${y(rate)}" r="${radius(layer.timeUs)}" fill="${colour}" fill-opacity="0.55" stroke="${colour}"/>`,
    );
  });
  return svg(NARROW, HEIGHT, "Roofline", [
    legend([COMPUTE_BOUND, MEMORY_BOUND], LEFT, 10),
    label(RIGHT, 10, "area: the layer's time", "end"),
    roundTicks(x.domain()).map((tick) => [
      gridLine(x(tick), TOP, x(tick), BOTTOM),
      label(x(tick), BOTTOM + 12, formatLarge(tick), "middle"),
    ]),
    roundTicks(y.domain()).map((tick) => [
      gridLine(LEFT, y(tick), RIGHT, y(tick)),
      label(LEFT - 8, y(tick), formatLarge(tick), "end"),
    ]),
    label(0, TOP - 12, "GMAC/s"),
    label((LEFT + RIGHT) / 2, HEIGHT - 10, "MACs for each byte of DRAM traffic", "middle"),
    slope(bandwidthGBps, "none", `${formatLarge(bandwidthGBps)} GB/s`, -10),
    casNs > 0 && slope(burstBandwidth, "4 4", `${formatLarge(burstBandwidth)} GB/s with CAS`, -10),
    label(RIGHT, y(peak) - 12, `peak ${formatLarge(peak)} GMAC/s`, "end"),
    dots,
  ]);
}

/** 1, 3, 10, 30 and so on; only the powers of ten where those would crowd. */
function roundTicks([low, high]: number[]): number[] {
  const steps = high / low > 1e4 ? [1] : [1, 3];
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
    ticks.push(...steps.map((step) => step * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}
