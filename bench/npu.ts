import { createNNSync } from "xann";
import { loadModel } from "xann/model";
import { NETWORKS, NMP, planNetwork, runOnNpu } from "xann/npu";
import { formatTable } from "../src/cli/table.js";
import { readSubjects } from "./files.js";

const SMALL_BYTES = 256;
const SMALL = { ...NMP, inputBufferBytes: SMALL_BYTES, weightBufferBytes: SMALL_BYTES, outputBufferBytes: SMALL_BYTES };

/** One run, not the best of many: a user plans or executes once, and the engine's warm-up is part of that. */
function timed<Result>(work: () => Result): [seconds: number, result: Result] {
  const start = performance.now();
  const result = work();
  return [(performance.now() - start) / 1000, result];
}

/** Prints how long planning and execution take. The targets are 1 s for a network, and 10 s for mobilenet_v2 on the NMP. */
export function benchmarkNpu(): void {
  const planning = Object.entries(NETWORKS).map(([name, layers]) => [
    name,
    layers.length,
    ...(["real", "full"] as const).map((edges) => timed(() => planNetwork(layers, NMP, { edges }))[0].toFixed(3)),
  ]);
  console.log(formatTable(["planning", "layers", "real edges s", "full edges s"], planning).join("\n"), "\n");

  const nn = createNNSync();
  const subjects = readSubjects().filter(({ group }) => group !== "float32");
  const execution = subjects.map(({ name, bytes, input }) => {
    const inputs = [new Int8Array(input)];
    const [untiled, expected] = timed(() => {
      const model = loadModel(nn, bytes);
      const outputs = model.run(inputs);
      model.dispose();
      return outputs;
    });
    const cells = [NMP, SMALL].flatMap((hardware) => {
      const [seconds, { outputs, counted }] = timed(() => runOnNpu(nn, bytes, inputs, hardware));
      if (String(outputs) !== String(expected)) throw new Error(`The tiled outputs of ${name} differ.`);
      return [counted.tiles, seconds.toFixed(3), (seconds / untiled).toFixed(1)];
    });
    return [name, ...cells];
  });
  const heading = ["NMP", `${SMALL_BYTES} B buffers`].flatMap((machine) => [`${machine}: tiles`, "s", "x untiled"]);
  console.log(formatTable(["load, plan and execute", ...heading], execution).join("\n"));
}
