// Fetches a job, does it in the place that it names, and posts the result back.
import { createNN } from "xann";
import { check, describeError } from "./checks.js";

function ask(port, message) {
  return new Promise((resolve) => {
    port.onmessage = ({ data }) => resolve(data);
    port.postMessage(message);
  });
}

function forbidCompiling() {
  const policy = { httpEquiv: "Content-Security-Policy", content: "script-src 'self'" };
  document.head.append(Object.assign(document.createElement("meta"), policy));
}

const places = {
  page: (job) => check(job, createNN),
  worker: (job) => ask(new Worker("worker.js", { type: "module" }), job),

  async worklet(job) {
    const sound = Float32Array.from(job.sound);
    const context = new OfflineAudioContext(1, sound.length, job.sampleRate);
    await context.audioWorklet.addModule("worklet.js");
    const node = new AudioWorkletNode(context, "checks", { processorOptions: job.network });
    const buffer = context.createBuffer(1, sound.length, job.sampleRate);
    buffer.copyToChannel(sound, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(node).connect(context.destination);
    source.start();
    await context.startRendering();
    return ask(node.port, job);
  },

  async suppliedModule(job) {
    const module = await WebAssembly.compileStreaming(fetch("xann/standard.wasm"));
    forbidCompiling();
    const withoutModule = await createNN().catch(describeError);
    return { ...(await check(job, (options) => createNN({ ...options, module }))), withoutModule };
  },

  async unsharedMemory(job) {
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct: (Memory, [descriptor]) => new Memory({ ...descriptor, shared: false }),
    });
    const buffer = (await createNN()).alloc(Int8Array, 1).buffer.constructor.name;
    return { ...(await check(job, createNN)), buffer };
  },

  async relaxedBuild() {
    const isValid = WebAssembly.validate(await (await fetch("xann/relaxed.wasm")).arrayBuffer());
    return { isValid, ...(await createNN({ simd: "relaxed" }).then(({ simd }) => ({ simd }), describeError)) };
  },
};

fetch("job.json")
  .then((response) => response.json())
  .then((job) => places[job.place](job))
  .catch(describeError)
  .then((result) => fetch("result", { method: "POST", body: JSON.stringify(result) }));
