import { XannError } from "../runtime/errors.js";
import type { Call } from "./call.js";
import type { Bodies } from "./types.js";

/** Where an instance's refusals go. */
export class ErrorLog {
  last: string | null = null;

  constructor(private readonly throwOnError: boolean) {}

  /** Records why `functionName` was refused, and throws if the instance is set to. A bug is always thrown. */
  report(functionName: string, error: unknown): void {
    if (!(error instanceof XannError)) throw error;
    this.last = `${functionName}: ${error.message}`;
    if (this.throwOnError) throw new XannError(error.code, this.last);
  }
}

type AnyBody = (...args: unknown[]) => number | void;

/** Gives bodies, which throw, the C API's manners: 0 or -1, and outputs untouched by a bad call. */
export function guard<Kernels>(call: Call, errors: ErrorLog, bodies: Bodies<Kernels>): Kernels {
  const guarded = Object.entries(bodies as Record<string, AnyBody>).map(([name, body]) => [
    name,
    (...args: unknown[]): number => {
      try {
        const result = body(...args) ?? 0;
        call.end(true);
        return result;
      } catch (error) {
        call.end(false);
        errors.report(name, error);
        return -1;
      }
    },
  ]);
  return Object.fromEntries(guarded) as Kernels;
}
