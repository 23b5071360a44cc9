// A model's plan on the NPU model, drawn as `xann tile --report` draws it.
import type { NN } from "xann";
import { NMP } from "../../src/npu/hardware.js";
import { surveyModel } from "../../src/npu/machine/offload.js";
import * as charts from "../../src/npu/report/charts.js";
import { studyNetwork } from "../../src/npu/report/study.js";
import { planRows } from "../../src/npu/report/tables.js";
import { formatLarge, formatSize, formatTime, tally } from "../../src/npu/report/wording.js";
import type { NpuPlan } from "./messages.js";

export function planOnNpu(nn: NN, bytes: Uint8Array): NpuPlan {
  const { layers, host } = surveyModel(nn, bytes);
  if (layers.length === 0) throw new Error("this model has no layer that the NPU runs");
  const study = studyNetwork(layers, NMP);
  const plan = study.burst;
  const machine = `Predicted for ${NMP.tles * NMP.tltsPerTle} cores at ${NMP.clockGHz} GHz, with ${NMP.bandwidthGBps} GB/s of DRAM.`;
  return {
    figures: [
      [formatTime(plan.timeUs), "predicted time"],
      [formatSize(plan.bytes), "of DRAM traffic"],
      [formatLarge(plan.bursts), "bursts"],
      [`${layers.length} of ${layers.length + host.length}`, "operators on the NPU"],
    ],
    remark: host.length > 0 ? `${machine} Left to the host: ${tally(host.map(({ type }) => type))}.` : machine,
    charts: [
      { title: "Where the time goes", svg: String(charts.timeChart(plan)), isWide: true },
      { title: "Roofline", svg: String(charts.rooflineChart(plan, NMP)), isWide: false },
      { title: "Burst against volume planning", svg: String(charts.costModelChart(study)), isWide: false },
      { title: "One strategy for all layers", svg: String(charts.strategyChart(study)), isWide: false },
      { title: "Buffer use", svg: String(charts.bufferChart(plan, NMP)), isWide: true },
    ],
    rows: planRows(plan, NMP),
  };
}
