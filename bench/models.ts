// Whole models beside the peers: one thread each, the input copied in and the output copied out.
import type { NN } from "xann";
import { loadModel } from "xann/model";
import { formatTable, type Cell } from "../src/cli/table.js";
import { inspectModel } from "../src/model/inspect.js";
import type { OpenModel } from "./peers.js";
import { MODEL_NAMES, type Subject } from "./subjects.js";
import type { Contestant } from "./timing.js";

/** The best time of one run of each contestant, in seconds. */
export type Race = (contestants: readonly Contestant[]) => Promise<number[]>;

export function microseconds(seconds: number): string {
  return (1e6 * seconds).toFixed(seconds < 1e-5 ? 2 : seconds < 1e-3 ? 1 : 0);
}

/** One inference on xann, as a contestant. */
export function openOnXann(nn: NN, { bytes, input }: Subject): { run: Contestant; dispose(): void } {
  const model = loadModel(nn, bytes);
  const { buffer } = Uint8Array.from(input);
  const inputs = [model.inputs[0].type === "float32" ? new Float32Array(buffer) : new Int8Array(buffer)];
  const outputs = model.run(inputs);
  return { run: () => model.run(inputs, outputs), dispose: model.dispose };
}

/** Undefined for a model that the peer cannot run. */
async function openOnPeer(open: OpenModel, { bytes, input }: Subject): Promise<Contestant | undefined> {
  try {
    const infer = await open(bytes);
    infer(input);
    return () => infer(input);
  } catch {
    return undefined;
  }
}

/** The table's lines. `limit` is this engine's int8 multiply-adds a second in a loop of nothing else, if known. */
export async function compareModels(
  nn: NN,
  peers: Map<string, OpenModel>,
  subjects: readonly Subject[],
  race: Race,
  limit?: number,
): Promise<string[]> {
  const rows: Cell[][] = [];
  const summaries: string[] = [];
  for (const group of Object.keys(MODEL_NAMES)) {
    const ratios: number[] = [];
    for (const subject of subjects.filter((subject) => subject.group === group)) {
      const ours = openOnXann(nn, subject);
      const rivals: (Contestant | undefined)[] = [];
      for (const open of peers.values()) rivals.push(await openOnPeer(open, subject));
      const running = rivals.filter((rival) => rival !== undefined);
      const [time, ...rivalTimes] = await race([ours.run, ...running]);
      ours.dispose();

      const { macs, heapBytes } = inspectModel(nn, subject.bytes);
      const ratio = running.length > 0 ? Math.min(...rivalTimes) / time : undefined;
      if (ratio) ratios.push(ratio);
      rows.push([
        subject.name,
        microseconds(time),
        ...rivals.map((rival) => (rival ? microseconds(rivalTimes[running.indexOf(rival)]) : "-")),
        ratio?.toFixed(2) ?? "-",
        (macs / time / 1e9).toFixed(1),
        limit && group !== "float32" ? `${((100 * macs) / time / limit).toFixed(0)}%` : "-",
        Math.ceil(heapBytes / 1000),
      ]);
    }
    if (ratios.length === 0) continue;
    const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
    summaries.push(`${group}: geometric mean ${mean.toFixed(2)}, slowest ${Math.min(...ratios).toFixed(2)}`);
  }
  const heading = [
    "model",
    "xann us",
    ...[...peers.keys()].map((name) => `${name} us`),
    "ratio",
    "GMAC/s",
    "of limit",
    "heap KB",
  ];
  return [...formatTable(heading, rows), "", "The ratio is the fastest peer's time over xann's.", ...summaries];
}
