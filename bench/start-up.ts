// createNN and loadModel in a fresh process. A first load is mostly the system handing out pages, so we count those.
import { execFileSync } from "node:child_process";
import { formatTable } from "../src/cli/table.js";
import type { Subject } from "./subjects.js";

const PROCESSES = 5;

const PROGRAM = `
import { readFileSync } from "node:fs";
import { createNN } from "xann";
import { loadModel } from "xann/model";
const bytes = readFileSync(0);
const start = performance.now();
const nn = await createNN();
const created = performance.now();
const faults = () => process.resourceUsage().minorPageFault;
const faultsBefore = faults();
loadModel(nn, bytes).dispose();
const [loaded, loadFaults] = [performance.now(), faults() - faultsBefore];
loadModel(nn, bytes);
console.log(JSON.stringify([created - start, loaded - created, loadFaults, performance.now() - loaded]));
`;

/** The table's lines: the median of several fresh processes. */
export function measureStartUp(subjects: readonly Subject[]): string[] {
  const rows = subjects.map(({ name, bytes }) => {
    const runs = Array.from({ length: PROCESSES }, (): number[] =>
      JSON.parse(
        execFileSync(process.execPath, ["--input-type=module", "--eval", PROGRAM], { input: bytes }).toString(),
      ),
    );
    const median = (column: number): number => runs.map((run) => run[column]).sort((a, b) => a - b)[PROCESSES >> 1];
    return [name, median(0).toFixed(1), median(1).toFixed(1), median(2), median(3).toFixed(1)];
  });
  return formatTable(["model", "createNN ms", "first load ms", "its page faults", "second load ms"], rows);
}
