import type { Runtime } from "../../runtime/runtime.js";
import { Arena } from "../../runtime/space.js";
import { checkLimit, type ModelLimits } from "../limits.js";

/** What a model has taken so far, held against its limits. */
export class Budget {
  operations = 0;
  private bytes = 0;

  constructor(readonly limits: ModelLimits) {}

  addBytes(byteLength: number): void {
    checkLimit(this.limits, "maxHeapBytes", "the memory that the model needs, at least,", this.bytes + byteLength);
    this.bytes += byteLength;
  }

  addOperations(operations: number): void {
    this.operations += Math.ceil(operations);
    checkLimit(this.limits, "maxOperations", "the number of operations, at least,", this.operations);
  }
}

/** An arena that asks the budget first. */
export class BudgetedArena extends Arena {
  private byteLength = 0;

  constructor(
    runtime: Runtime,
    private readonly budget: Budget,
  ) {
    super(runtime);
  }

  override reserve(byteLength: number): number {
    this.budget.addBytes(byteLength);
    this.byteLength += byteLength;
    return super.reserve(byteLength);
  }

  override release(): void {
    this.budget.addBytes(-this.byteLength);
    this.byteLength = 0;
    super.release();
  }
}
