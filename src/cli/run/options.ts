import { type Command, Option } from "commander";
import type { ModelLimits } from "../../model/index.js";
import type { Rounding } from "../../runtime/options.js";
import { LIMITS } from "../formats/data.js";
import { type InputOptions, addInputOptions } from "../inputs.js";
import { limitOption } from "../model-file.js";
import { collect, integerBetween, numberList, roundingOption } from "../options.js";
import { OUTPUT_FORMATS, type OutputOptions } from "./output-files.js";

export interface RunOptions extends InputOptions, OutputOptions {
  labels?: string;
  top?: number;
  dump?: string;
  compare?: string;
  frame?: number;
  tolerance?: number[];
  rounding: Rounding;
  reset?: boolean;
  profile?: boolean;
  threads?: number;
  limit?: Partial<ModelLimits>;
}

const MAX_TOP = 1000;
const MAX_THREADS = 64;

export function addRunOptions(command: Command): Command {
  return addInputOptions(command)
    .optionsGroup("Output:")
    .option(
      "--output <[name=]file>",
      "raw, .npy, .csv or .json; one for each output, or one CSV or JSON for all",
      collect,
    )
    .addOption(new Option("--output-format <format>", "if the file's name does not show it").choices(OUTPUT_FORMATS))
    .addOption(
      new Option("--output-values <meaning>", "for raw, .npy and CSV")
        .choices(["quantized", "real"])
        .default("quantized"),
    )
    .option("--labels <file>", "the names of the classes, one a line")
    .option(
      "--top <count>",
      "how many values to print (default: 5, or 1 of each of many frames)",
      integerBetween(1, MAX_TOP),
    )
    .optionsGroup("Finding a mismatch:")
    .option("--dump <folder>", "write every intermediate tensor")
    .option("--compare <folder>", "name the first operator that differs from such a dump")
    .option("--frame <index>", "the frame to dump or compare, from 0", integerBetween(0, LIMITS.values))
    .option(
      "--tolerance <amount>",
      "how far floats may differ (default: 0)",
      numberList("a number from 0 up", (all) => all.length === 1 && all[0] >= 0),
    )
    .optionsGroup("Options:")
    .addOption(roundingOption())
    .option("--reset", "clear the model's state before each frame")
    .option("--profile", "print time and GMAC/s for each operator")
    .option("--threads <count>", "threads for large layers (default: 1)", integerBetween(1, MAX_THREADS))
    .addOption(limitOption());
}
