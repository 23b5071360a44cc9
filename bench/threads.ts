import { createNN } from "xann";
import { formatTable, type Cell } from "../src/cli/table.js";
import { microseconds, openOnXann, type Race } from "./models.js";
import type { Subject } from "./subjects.js";

/** The table's lines: each model on one thread and on two. */
export async function compareThreads(subjects: readonly Subject[], race: Race): Promise<string[]> {
  const instances = [await createNN(), await createNN({ threads: 2 })];
  const rows: Cell[][] = [];
  for (const subject of subjects) {
    const models = instances.map((nn) => openOnXann(nn, subject));
    const [one, two] = await race(models.map(({ run }) => run));
    for (const model of models) model.dispose();
    rows.push([subject.name, microseconds(one), microseconds(two), (one / two).toFixed(2)]);
  }
  return formatTable(["model", "1 thread us", `${instances[1].threads} threads us`, "ratio"], rows);
}
