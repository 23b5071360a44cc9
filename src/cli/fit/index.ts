import type { Data } from "../formats/data.js";
import { fitBytes, fitNumbers } from "./numbers.js";
import { fitPicture, fitPixelValues } from "./picture.js";
import type { FitOptions, Reading, Target } from "./reading.js";
import { fitSound } from "./sound.js";

/** Turns decoded data into frames for an input. Where it could mean two things, the error names the flag that decides. */
export function fitData(data: Data, target: Target, options: FitOptions): Reading {
  switch (data.kind) {
    case "bytes":
      return fitBytes(data.bytes, target, options);
    case "numbers":
      return fitPixelValues(data, target, options) ?? fitNumbers(data, target, options);
    case "sound":
      return fitSound(data, target, options);
    case "picture":
      return fitPicture(data, target, options);
  }
}
