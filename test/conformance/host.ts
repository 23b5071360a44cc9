import { TESTBENCHES } from "../../src/conformance/testbench/index.js";
import { runJob } from "../../src/conformance/testbench/run.js";
import { bytesOf } from "../../src/runtime/arrays.js";
import { instances } from "../support/instances.js";

/** The bytes of a data file that holds these arrays. */
export function fileOf(...arrays) {
  return new Uint8Array(Buffer.concat(arrays.map((array) => bytesOf(array))));
}

/** Runs a testbench on files in memory, to which it adds those that it writes. A list becomes bare words. */
export function runTestbench(kind: string, flags: object, files: object = {}, nn = instances.double) {
  const words = Object.entries(flags).flatMap(([name, value]) => {
    const values = typeof value === "object" ? Array.from(value) : [value];
    return value === undefined || values.length === 0 ? [] : [`-${name}`, ...values.map(String)];
  });
  return runJob(nn, TESTBENCHES[kind].parse(words), {
    read: (name) => files[name],
    checkWritable() {},
    write: (written) => Object.assign(files, Object.fromEntries(written)),
    milliseconds: () => performance.now(),
  });
}
