import { createNNSync, type Rounding } from "xann";

export const ROUNDINGS: Rounding[] = ["double", "single"];

/** One instance for each rounding mode, shared by all tests: each reserves a gigabyte of address space. */
export const instances = {
  double: createNNSync({ rounding: "double" }),
  single: createNNSync({ rounding: "single" }),
};

export const strictInstance = createNNSync({ strict: true });

// CI names the build that each engine must choose, so that no run tests the other one by accident.
const expectedBuild = process.env.XANN_EXPECT_SIMD ?? instances.double.simd;
if (instances.double.simd !== expectedBuild) throw new Error(`The ${expectedBuild} build is not the live one.`);
