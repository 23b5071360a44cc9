// npm run bench -- [SECTION [FILTER]]
import { cpus } from "node:os";
import { createNN } from "xann";
import { compareInChromium } from "./browser.js";
import { compareDirectCalls } from "./direct-calls.js";
import { peerFiles, readSubjects } from "./files.js";
import { printKernelTable } from "./kernels/table.js";
import { measureLimit } from "./limit.js";
import { compareModels, type Race } from "./models.js";
import { benchmarkNpu } from "./npu.js";
import { loadPeers } from "./peers.js";
import { measureStartUp } from "./start-up.js";
import type { Subject } from "./subjects.js";
import { compareThreads } from "./threads.js";
import { race } from "./timing.js";

const [only, filter = ""] = process.argv.slice(2);
const nn = await createNN({ throwOnError: true });

/** After 200 ms one peer is still at half its final speed. */
const patientRace: Race = (contestants) => race(contestants, { rounds: 6, turnSeconds: 0.08, warmUpSeconds: 0.8 });

const subjects = (): Subject[] => readSubjects().filter(({ name }) => name.includes(filter));
const print = (lines: string[]): void => console.log(lines.join("\n"));

const sections: Record<string, () => void | Promise<void>> = {
  async models() {
    const limit = await measureLimit(nn.simd);
    print(await compareModels(nn, await loadPeers(peerFiles), subjects(), patientRace, limit));
    console.log(`The limit, a loop of dot products alone: ${(limit / 1e9).toFixed(1)} GMAC/s`);
  },
  chromium: async () => print(await compareInChromium(subjects())),
  threads: async () => print(await compareThreads(subjects(), race)),
  "start-up": () => print(measureStartUp(subjects().filter(({ group }) => group === "headline int8"))),
  "direct-calls": async () => print(await compareDirectCalls(nn, race)),
  npu: benchmarkNpu,
  kernels: () => printKernelTable(filter),
};

if (only !== undefined && !Object.hasOwn(sections, only)) {
  console.error(`Usage: npm run bench -- [${Object.keys(sections).join(" | ")}] [FILTER]`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${nn.simd} SIMD, ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of only ? [only] : Object.keys(sections)) {
  console.log(`\n== ${name}`);
  await sections[name]();
}
