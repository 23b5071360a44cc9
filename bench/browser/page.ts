// The part of the benchmark that runs on a page.
import { createNN } from "xann";
import { bestTime, timeEach } from "../../playground/timing.js";
import { compareModels, type Race } from "../models.js";
import { loadPeers, type PeerFiles } from "../peers.js";
import type { Subject } from "../subjects.js";

const WARM_UP_MS = 800;
const TURN_MS = 80;
const ROUNDS = 6;

async function download(path: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await (await fetch(path)).arrayBuffer());
}

const peerFiles: PeerFiles = {
  wasm: (stem) => download(`${stem}.wasm`),
  // The scripts are CommonJS.
  async factory(stem) {
    const module = { exports: {} };
    new Function("module", "exports", await (await fetch(`${stem}.js`)).text())(module, module.exports);
    return module.exports as Awaited<ReturnType<PeerFiles["factory"]>>;
  },
};

/** Short turns, as in Node. Reading a page's clock takes long, so a sample is enough runs for a millisecond. */
const race: Race = async (contestants) => {
  const samplers = contestants.map((contestant) => {
    const runs = Math.ceil(1000 / bestTime(contestant, WARM_UP_MS));
    const sample = (): void => {
      for (let run = 0; run < runs; run++) contestant();
    };
    return () => timeEach(sample, 0) / runs / 1e6;
  });
  const best = contestants.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    samplers.forEach((sample, index) => timeEach(() => (best[index] = Math.min(best[index], sample())), TURN_MS));
  }
  return best;
};

/** The live build, and then the table's lines. */
export async function measure(listed: Pick<Subject, "name" | "group">[]): Promise<string[]> {
  const subjects: Subject[] = [];
  for (const { name, group } of listed) {
    const stem = encodeURIComponent(name);
    subjects.push({ name, group, bytes: await download(`${stem}.tflite`), input: await download(`${stem}.input`) });
  }
  const nn = await createNN({ throwOnError: true });
  return [nn.simd, ...(await compareModels(nn, await loadPeers(peerFiles), subjects, race))];
}
