// The two XNNPACK-based .tflite runners for the web, driven through their wasm bindings, on one thread each.
// Their public wrappers need a DOM, and LiteRT.js's refuses int8 tensors. Without them each peer gets its best time.

/** One inference: copies the input in, runs, and copies the output out. */
export type Inference = (input: Uint8Array) => Uint8Array;

export type OpenModel = (model: Uint8Array) => Promise<Inference>;

/** Emscripten's bindings come without types. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Bindings = any;

function copyIn(wasm: Bindings, bytes: Uint8Array): number {
  const pointer = wasm._malloc(bytes.length);
  wasm.HEAPU8.set(bytes, pointer);
  return pointer;
}

function driveLiteRt(wasm: Bindings): OpenModel {
  const environment = wasm.LiteRtEnvironment.create(null);
  const options = { accelerator: "wasm", cpuOptions: { numThreads: 1 }, gpuOptions: {}, webNNOptions: {} };
  const { READ, WRITE } = wasm.LiteRtTensorBufferLockMode;
  return async (bytes) => {
    const model = wasm.loadModel(environment, copyIn(wasm, bytes), bytes.length);
    const compiled = await wasm.compileModel(environment, model, options);
    const inputType = model.getInputTensorType(0, 0);
    const outputBytes = model.getOutputTensorType(0, 0).bytes();
    const host = wasm.LiteRtTensorBufferType.HOST_MEMORY;
    const buffer = wasm.LiteRtTensorBuffer.createManaged(environment, host, inputType, inputType.bytes());
    return (input) => {
      wasm.HEAPU8.set(input, buffer.lock(WRITE));
      buffer.unlock();
      const results = compiled.run(0, [buffer]);
      const pointer = results[0].lock(READ);
      const output = wasm.HEAPU8.slice(pointer, pointer + outputBytes);
      results[0].unlock();
      for (const result of results) result.delete();
      return output;
    };
  };
}

function driveTfjsTflite(wasm: Bindings): OpenModel {
  const options = { numThreads: 1, enableProfiling: false, maxProfilingBufferEntries: 1024 };
  const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  return async (bytes) => {
    const result = wasm.TFLiteWebModelRunner.CreateFromBufferAndOptions(copyIn(wasm, bytes), bytes.length, options);
    if (!result.ok()) throw new Error(result.errorMessage());
    const runner = result.value();
    const [inputTensor, outputTensor] = [runner.GetInputs().get(0), runner.GetOutputs().get(0)];
    return (input) => {
      bytesOf(inputTensor.data()).set(input);
      runner.Infer();
      return bytesOf(outputTensor.data()).slice();
    };
  };
}

export const PEERS = [
  { name: "LiteRT.js relaxed", drive: driveLiteRt, stem: "@litertjs/core/wasm/litert_wasm_internal" },
  { name: "LiteRT.js", drive: driveLiteRt, stem: "@litertjs/core/wasm/litert_wasm_compat_internal" },
  { name: "tfjs-tflite", drive: driveTfjsTflite, stem: "@tensorflow/tfjs-tflite/wasm/tflite_web_api_cc_simd" },
];

/** How Node or a browser gets at the peers' files. `stem` is a path under node_modules, without its extension. */
export interface PeerFiles {
  wasm(stem: string): Promise<Uint8Array<ArrayBuffer>>;
  factory(stem: string): Promise<(settings: object) => Promise<unknown>>;
}

/** Every peer that this engine can run, by name. */
export async function loadPeers(files: PeerFiles): Promise<Map<string, OpenModel>> {
  const peers = new Map<string, OpenModel>();
  for (const { name, drive, stem } of PEERS) {
    const binary = await files.wasm(stem);
    if (!WebAssembly.validate(binary)) continue;
    const instantiateWasm = (imports: WebAssembly.Imports, done: (...results: unknown[]) => void): object => {
      void WebAssembly.instantiate(binary, imports).then(({ instance, module }) => done(instance, module));
      return {};
    };
    const factory = await files.factory(stem);
    peers.set(name, drive(await factory({ print() {}, printErr() {}, instantiateWasm })));
  }
  return peers;
}
