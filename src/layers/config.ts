import { refuse } from "../runtime/errors.js";
import { checkInteger } from "../kernels/checks.js";
import { blame, checkStruct, type Struct } from "./errors.js";

/** Reads the fields of a layer's config. One that is left out takes the API's default. */
export class ConfigReader<Config> {
  private readonly config: Struct;

  /** `defaults` names every field, with `undefined` for those that have none. */
  constructor(
    config: unknown,
    private readonly defaults: Record<keyof Config & string, unknown>,
  ) {
    checkStruct("config", config);
    this.config = config;
  }

  value(field: keyof Config & string): unknown {
    if (this.config[field] !== undefined) return this.config[field];
    // A misspelt field would otherwise take its default in silence.
    const stranger = Object.keys(this.config).find((key) => !Object.hasOwn(this.defaults, key));
    if (stranger !== undefined) refuse("a field's name", stranger, `be known, since config.${field} is left out`);
    return this.defaults[field];
  }

  integer(field: keyof Config & string, lowest: number, highest: number, status: number): number {
    return blame(status, () => {
      const value = this.value(field) as number;
      checkInteger(`config.${field}`, value, lowest, highest);
      return value;
    });
  }
}
