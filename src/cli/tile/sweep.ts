import { checkFieldName } from "../../npu/fields.js";
import { rulesOf, withFields, type Npu } from "../../npu/files.js";
import { XannError } from "../../runtime/errors.js";
import { UsageError, type Session } from "../session.js";
import type { Evaluator, Outcome } from "./evaluate.js";
import type { Workload } from "./sources.js";

const MOST_MACHINES = 256;

type Values = Readonly<Record<string, unknown>>;

interface SweptNpu {
  readonly values: Values;
  readonly npu: Npu;
}

/** Either `outcome`, or why the machine has no plan. */
export interface SweepPoint extends SweptNpu {
  readonly outcome?: Outcome;
  readonly error?: string;
}

/** A machine for each combination of the values in `sweeps`, all checked. */
export function sweptNpus(base: Npu, sweeps: readonly string[], workload: Workload, execute: boolean): SweptNpu[] {
  try {
    let combinations: Values[] = [{}];
    for (const sweep of sweeps) {
      const [, field, list] = /^\s*([^=]+?)\s*=(.+)$/s.exec(sweep) ?? [];
      if (!field) throw new UsageError(`--sweep is "${sweep}", but must look like inputBufferBytes=4096,8192`);
      checkFieldName("--sweep", field, rulesOf(base));
      if (field in combinations[0]) throw new UsageError(`--sweep names ${field} twice`);
      if (base.machine === "tiled") checkTakesEffect(field, workload, execute);
      const values = list.split(",").map(parseValue);
      if (combinations.length * values.length > MOST_MACHINES) {
        throw new UsageError(`--sweep may make at most ${MOST_MACHINES} machines`);
      }
      combinations = combinations.flatMap((others) => values.map((value) => ({ ...others, [field]: value })));
    }
    return combinations.map((values) => ({ values, npu: withFields(base, values) }));
  } catch (error) {
    throw error instanceof XannError ? new UsageError(error.message) : error;
  }
}

export function runSweep(evaluator: Evaluator, machines: readonly SweptNpu[], session: Session): SweepPoint[] {
  // An execution draws a bar of its own.
  const progress = session.progress(evaluator.settings.execute ? 0 : machines.length, "machines");
  try {
    return machines.map((machine) => {
      try {
        return { ...machine, outcome: evaluator.evaluate(machine.npu) };
      } catch (error) {
        if (error instanceof XannError && error.code === "NO_PLAN") return { ...machine, error: error.message };
        throw error;
      } finally {
        progress.advance();
      }
    });
  } finally {
    progress.stop();
  }
}

function checkTakesEffect(field: string, workload: Workload, execute: boolean): void {
  if (workload.kind === "model" && (field === "dataBits" || field === "sumBits")) {
    throw new UsageError(`--sweep: ${field} follows the model; sweep it on a layer table`);
  }
  if (execute && field === "sumBits") throw new UsageError("--sweep: with --execute, sumBits follows dataBits");
}

/** What is neither a number nor a truth value stays text, for the hardware's rules to refuse. */
function parseValue(item: string): unknown {
  const text = item.trim();
  if (text === "true" || text === "false") return text === "true";
  return text === "" || Number.isNaN(Number(text)) ? text : Number(text);
}
