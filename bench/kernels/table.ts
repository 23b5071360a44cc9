// Each kernel beside a plain JavaScript loop, the cost of a call, and how time grows with size.
import { readdirSync } from "node:fs";
import { createNN, type NN } from "xann";
import { formatTable } from "../../src/cli/table.js";
import type { TypedArray } from "../../src/runtime/arrays.js";
import { RandomData, naturalRange } from "../../src/runtime/random.js";
import { race, type RaceOptions } from "../timing.js";
import { CALL_CASES, CALL_LIMIT_NANOSECONDS } from "./calls.js";
import type { KernelCase, Workshop } from "./case.js";

const SCALE = 10;
/** How much longer a unit of work may take at ten times the size, where the data has left a cache. */
const GROWTH_LIMIT = 2;

/** Brief, since there are many rows. */
const BRIEF: RaceOptions = { rounds: 3, turnSeconds: 0.015, warmUpSeconds: 0.06 };

async function loadCases(): Promise<KernelCase[]> {
  const files = readdirSync(new URL(".", import.meta.url)).filter((name) => name.endsWith(".ts"));
  const modules = await Promise.all(files.sort().map((name) => import(`./${name}`)));
  return modules.flatMap(({ cases = [] }: { cases?: KernelCase[] }) => cases);
}

/** Does `work` with a maker of workshops, and frees their arrays afterwards. */
async function inWorkshop<T>(nn: NN, work: (at: (scale: number) => Workshop) => Promise<T>): Promise<T> {
  const arrays: TypedArray[] = [];
  const data = new RandomData();
  const zeros: Workshop["zeros"] = (type, length) => {
    const array = nn.alloc(type, length);
    arrays.push(array);
    return array;
  };
  const random: Workshop["random"] = (type, length, lowest, highest) => {
    const array = zeros(type, length);
    const range = naturalRange(array);
    return data.fill(array, [lowest ?? range[0], highest ?? range[1]]);
  };
  try {
    return await work((scale) => ({ nn, scale, zeros, random }));
  } finally {
    for (const array of arrays) nn.free(array);
  }
}

function verdict(isMet: boolean): string {
  return isMet ? "ok" : "MISSED";
}

async function measureKernel(nn: NN, { name, family, unit, requiredRatio, setUp }: KernelCase): Promise<string[]> {
  return inWorkshop(nn, async (at) => {
    const [usual, large] = [setUp(at(1)), setUp(at(SCALE))];
    const [kernel, loop, scaled] = await race([usual.kernel, usual.loop, large.kernel], BRIEF);
    const rate = (seconds: number): string => (usual.work / seconds / 1e9).toFixed(2);
    const ratio = loop / kernel;
    const growth = scaled / large.work / (kernel / usual.work);
    return [
      ...[family, name, unit === "MACs" ? "GMAC/s" : "GB/s", rate(kernel), rate(loop)],
      ...[`${ratio.toFixed(1)}x`, `${requiredRatio}x`, `${(SCALE * growth).toFixed(1)}x`],
      verdict(ratio >= requiredRatio && growth <= GROWTH_LIMIT),
    ];
  });
}

async function measureCall(nn: NN, [name, setUp]: (typeof CALL_CASES)[number]): Promise<string[]> {
  const [seconds] = await inWorkshop(nn, (at) => race([setUp(at(1))]));
  const nanoseconds = 1e9 * seconds;
  return [name, `${nanoseconds.toFixed(0)} ns`, verdict(nanoseconds < CALL_LIMIT_NANOSECONDS)];
}

/** Prints the rows whose family or name contains `filter`. */
export async function printKernelTable(filter: string = ""): Promise<void> {
  // A refused call would be very fast.
  const nn = await createNN({ throwOnError: true });
  const matches = (text: string): boolean => text.toLowerCase().includes(filter.toLowerCase());
  const kernels = (await loadCases()).filter(({ family, name }) => matches(`${family} ${name}`));
  const calls = CALL_CASES.filter(([name]) => matches(`call ${name}`));
  if (kernels.length + calls.length === 0) throw new Error(`No kernel's row contains "${filter}".`);

  console.log(`Kernels on nn.alloc arrays: Node ${process.version}, ${nn.simd} SIMD`);
  const kernelRows = [];
  for (const kernelCase of kernels) kernelRows.push(await measureKernel(nn, kernelCase));
  const callRows = [];
  for (const call of calls) callRows.push(await measureCall(nn, call));

  const print = (heading: string[], rows: string[][]): void => {
    if (rows.length > 0) console.log(["", ...formatTable(heading, rows)].join("\n"));
  };
  print(["family", "kernel", "unit", "xann", "JS loop", "ratio", "needed", `time at ${SCALE}x size`, ""], kernelRows);
  print(["call on 16 elements", "time", `under ${CALL_LIMIT_NANOSECONDS} ns`], callRows);
}
