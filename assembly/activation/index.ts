// Every count and length here is at least 1.

export { listAllBytes, lookUpBytes } from "./byte-table";
export { clampElements, clampQ25 } from "./clamp";
export { mapFloats } from "./floats";
export { hardSwishBytes } from "./hard-swish";
export { hasByteBelow, normalizeBytes, normalizeFloats, scaledInverseSquareRoot } from "./normalize";
export { absOfWords, leakFloats, rectify, rectifyFloats } from "./rectify";
export { logSoftmaxBytes, softmaxBytes, tabulateExponentials } from "./softmax-bytes";
export { logSoftmaxFloats, softmaxFloats, softmaxQ25 } from "./softmax-floats";
export { softmaxWords } from "./softmax-words";
export { squashBytes, squashQ25, squashWords } from "./squash";
export { squashByTable } from "./squash-table";
