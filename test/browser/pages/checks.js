// What every engine runs. It needs nothing that an AudioWorklet lacks.
import { loadModel } from "xann/model";
import { conform, describeFailure } from "../../../src/conformance/conform.js";
import { decodeBase64 } from "../../../src/conformance/vectors/base64.js";

/** Runs a job of job.ts on the instances that `create(options)` gives. */
export async function check({ vectors, model, options }, create) {
  const instances = [await create(options), await create({ ...options, rounding: "single" })];
  const files = {
    names: Object.keys(vectors),
    text: (name) => vectors[name],
    json: (name) => JSON.parse(vectors[name]),
    bytes: (name) => decodeBase64(vectors[name]),
  };
  const { passed, failures } = await conform(files, instances);
  const inputs = [new Int8Array(decodeBase64(model.input).buffer)];
  const outputs = instances.map((nn) => loadModel(nn, decodeBase64(model.bytes)).run(inputs)[0].join());
  const [{ simd, threads }] = instances;
  return { simd, threads, passed, failures: failures.map(describeFailure), outputs };
}

export function describeError(error) {
  return { error: `${error.code ?? error.name}: ${error.message}` };
}
