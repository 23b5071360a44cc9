import type { Operator } from "../operator.js";
import { curveOperators } from "./curves.js";
import { l2Normalization } from "./normalize.js";
import { poolOperators } from "./pool.js";
import { prelu } from "./prelu.js";
import { rectifierOperators } from "./rectify.js";
import { softmaxOperators } from "./softmax.js";
import { squashOperators } from "./squash.js";

export const activationOperators: readonly Operator[] = [
  ...poolOperators,
  ...softmaxOperators,
  ...squashOperators,
  ...rectifierOperators,
  prelu,
  ...curveOperators,
  l2Normalization,
];
