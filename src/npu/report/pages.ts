// The self-contained page of `xann tile --report`, for each kind of machine.

import type { Npu } from "../files.js";
import type { Hardware } from "../hardware.js";
import { PARTITIONS, SCHEDULES, type Plan } from "../tso/types.js";
import { savingsOf } from "../window/counts.js";
import type { WindowPlan } from "../window/plan.js";
import * as charts from "./charts.js";
import { figures, hardwareSection, page, section, table, wide } from "./frame.js";
import { markup, type Content, type Markup } from "./markup.js";
import { isMemoryBound, peakRate } from "./roofline.js";
import { TABLE_II_CAVEAT, besideTableII } from "./sources.js";
import type { Study } from "./study.js";
import { TILE_KEY, planRows, windowRows } from "./tables.js";
import { formatExcess, formatLarge, formatShare, formatSize, formatTime } from "./wording.js";

interface Subject {
  readonly name: string;
  readonly npu: Npu;
  /** Sentences for the top of the page, such as what runs on the host. */
  readonly remarks: readonly string[];
  readonly sweep?: Parameters<typeof charts.sweepChart>[0];
}

/** `published` is the network's row of Table II, if it has one. */
export function planPage(
  subject: Subject,
  hardware: Hardware,
  plan: Plan,
  study: Study,
  published?: readonly number[],
): string {
  const rate = plan.macs / (1000 * plan.timeUs || 1);
  const memoryBound = plan.layers.filter(isMemoryBound).length;
  const roofline = section(
    "Roofline",
    `Layers that spend more time on DRAM than on compute: ${memoryBound} of ${plan.layers.length}.`,
    charts.rooflineChart(plan, hardware),
  );
  return pageOf(subject, [
    figures(
      [formatTime(plan.timeUs), "predicted time"],
      [`${formatLarge(rate)} GMAC/s`, `${formatShare(rate / peakRate(plan, hardware))} of the peak`],
      [formatSize(plan.bytes), `of DRAM traffic, in ${formatLarge(plan.bursts)} bursts`],
      [formatShare(plan.bytes / (plan.bursts * hardware.burstBytes || 1)), "of the average burst is used"],
    ),
    section("Where the time goes", timeFinding(plan), wide(charts.timeChart(plan))),
    markup`<div class="pair">${roofline}<div class="stack">${comparisons(study)}</div></div>`,
    section("Buffer use", bufferFinding(plan, hardware), wide(charts.bufferChart(plan, hardware))),
    published && section("Beside the paper", TABLE_II_CAVEAT, table(besideTableII(published, study))),
    section("The plan", TILE_KEY, table(numbered(planRows(plan, hardware)))),
  ]);
}

export function windowPage(subject: Subject, plan: WindowPlan): string {
  const savings = savingsOf(plan);
  const busy = formatShare(plan.computeCycles / (plan.cycles || 1));
  const saved = `The 4x4 window saves ${formatShare(savings.window, 2)} of the reads, and the plane buffer ${formatShare(savings.planeBuffer, 2)} of the rest.`;
  return pageOf(subject, [
    figures(
      [formatTime(plan.timeUs), "predicted time"],
      [formatLarge(plan.cycles), "cycles"],
      [formatLarge(plan.macs / (1000 * plan.timeUs || 1)), "GMAC/s"],
    ),
    section("Where the cycles go", `The arrays compute in ${busy} of them.`, wide(charts.cycleChart(plan))),
    section("Reads", saved, wide(charts.readChart(plan))),
    section("The layers", "Reads count elements.", table(numbered(windowRows(plan)))),
  ]);
}

function pageOf({ name, npu, remarks, sweep }: Subject, [summary, ...sections]: Content[]): string {
  const swept =
    sweep &&
    section("Sweep", "The rest of the page is about the machine before the sweep.", wide(charts.sweepChart(sweep)));
  return page(`${name} on ${npu.name}`, remarks.join(" "), [summary, swept, sections, hardwareSection(npu)]);
}

function timeFinding(plan: Plan): string {
  const [compute, transfer, cas] = charts.timeParts(plan).map((part) => formatShare(part / (plan.timeUs || 1)));
  return `Compute takes ${compute}, moving bytes ${transfer}, and waiting for DRAM bursts to start (CAS) ${cas}.`;
}

function bufferFinding({ layers, timeUs }: Plan, hardware: Hardware): string {
  const [input, weight, output] = charts.BUFFERS.map((buffer) => {
    const held = layers.reduce((sum, layer) => sum + layer.timeUs * layer.buffers[`${buffer}Bytes`], 0);
    return formatShare(held / (timeUs * hardware[`${buffer}BufferBytes`] || 1));
  });
  return `Over the run, a tile fills ${input} of the input buffer, ${weight} of the weight buffer and ${output} of the output buffer.`;
}

function comparisons(study: Study): Markup[] {
  const excess = (plan: Plan): string => formatExcess(plan.timeUs, study.burst.timeUs);
  const worst = [...PARTITIONS, ...SCHEDULES].reduce((a, b) => (study[b].timeUs > study[a].timeUs ? b : a));
  return [
    section(
      "Burst against volume planning",
      `Choosing tiles by their bytes alone costs ${excess(study.volume)}.`,
      charts.costModelChart(study),
    ),
    section(
      "Fixed strategies against free choice",
      `The worst one to force on all layers is ${worst}, at ${excess(study[worst])}.`,
      charts.strategyChart(study),
    ),
  ];
}

/** Puts in front of each layer the number that the charts' axes show. */
function numbered(rows: string[][]): string[][] {
  return rows.map(([name, ...cells], i) => [i === 0 || i === rows.length - 1 ? name : `${i}. ${name}`, ...cells]);
}
