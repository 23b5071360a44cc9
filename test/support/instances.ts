import { createNNSync, type Rounding } from "xann";

export const ROUNDINGS: Rounding[] = ["double", "single"];

/** One instance for each rounding mode, shared by all tests: each reserves a gigabyte of address space. */
export const instances = {
  double: createNNSync({ rounding: "double" }),
  single: createNNSync({ rounding: "single" }),
};

export const strictInstance = createNNSync({ strict: true });
