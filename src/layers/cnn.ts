import { arrayTypeOf, type TypedArray } from "../runtime/arrays.js";
import { refuse } from "../runtime/errors.js";
import { ElementType } from "../runtime/generated/abi.js";
import { describeConvolution, prepareLayout } from "../kernels/conv/convolve.js";
import {
  DWH,
  depthwiseLayout,
  elementsOf,
  layout1d,
  layout2d,
  pointwiseSizes,
  standardLayout,
  type Layout,
  type Sizes,
} from "../kernels/conv/layouts.js";
import type { Task } from "../kernels/engine/description.js";
import { floatStage, type ResultStage } from "../kernels/matrix/arithmetic.js";
import { runTask } from "../kernels/matrix/multiply.js";
import { SETTING_NAMES, TYPES, readSettings, type Settings, type xa_nnlib_cnn_init_config_t } from "./cnn-config.js";
import * as api from "./constants.js";
import { BUFFER_ALIGNMENT, blame, checkLength, checkPointer, checkWritable } from "./errors.js";
import type { Handle } from "./handle.js";
import {
  structParameter,
  type Configure,
  type Init,
  type Layer,
  type Parameter,
  type Process,
  type SizeQuery,
} from "./layer.js";
import { checkEqual, cubeShape, readCube, type xa_nnlib_shape_t } from "./shapes.js";

type Data = Int8Array | Int16Array | Float32Array;

/** One convolution, without state or activation. */
export interface CnnFunctions {
  /** The bytes of a CNN layer's handle, or a negative error code for a bad config. */
  xa_nnlib_cnn_get_persistent_fast: SizeQuery<xa_nnlib_cnn_init_config_t>;
  /** The bytes of scratch that `xa_nnlib_cnn_process` needs here (not on the DSP), or a negative error code. */
  xa_nnlib_cnn_get_scratch_fast: SizeQuery<xa_nnlib_cnn_init_config_t>;
  /** Sets up `handle`, which is aligned to 8 bytes, without kernels or biases. It may be repeated. */
  xa_nnlib_cnn_init: Init<xa_nnlib_cnn_init_config_t>;
  /**
   * Sets `XA_NNLIB_CNN_KERNEL` or `XA_NNLIB_CNN_BIAS`. `params` lists one array, or for the separable convolution two:
   * depthwise, then pointwise. They come from `nn.alloc` and are referenced. A standard kernel is padded as for
   * `xa_nn_conv2d_std_*` or `xa_nn_conv1d_std_*`.
   */
  xa_nnlib_cnn_set_config: Configure<readonly Data[]>;
  /**
   * Reads the kernels or biases into the list `params` (null until they are set), or `XA_NNLIB_CNN_INPUT_SHAPE` or
   * `XA_NNLIB_CNN_OUTPUT_SHAPE` into the object `params`.
   */
  xa_nnlib_cnn_get_config: Configure<(Data | null)[] | Partial<xa_nnlib_shape_t>>;
  /**
   * Convolves `input`, whose shape must be the configured one, and writes the output's shape to `p_out_shape`. Both
   * arrays have the data type of the config's `precision`, and are aligned to 8 bytes.
   */
  xa_nnlib_cnn_process: Process<Data, Partial<xa_nnlib_shape_t>>;
}

/** The one convolution, or the two of a separable one. */
function layoutsOf(settings: Settings): Layout[] {
  const types = TYPES[settings.precision];
  const { outputHeight, outputWidth, outputChannels, outputFormat, depthwiseChannels } = settings;
  const sizes: Sizes = {
    inputHeight: settings.inputHeight,
    inputWidth: settings.inputWidth,
    inputChannels: settings.inputChannels,
    rows: { taps: settings.kernelHeight, step: settings.yStride, dilation: 1, padding: settings.yPadding },
    columns: { taps: settings.kernelWidth, step: settings.xStride, dilation: 1, padding: settings.xPadding },
    outputHeight,
    outputWidth,
    outputChannels,
    outputFormat,
  };
  if (settings.algo === api.XA_NNLIB_CNN_CONV1D_STD) return [layout1d(types, sizes)];
  if (settings.algo === api.XA_NNLIB_CNN_CONV2D_STD) return [layout2d(types, sizes)];
  const pointwise = pointwiseSizes(outputHeight, outputWidth, depthwiseChannels, outputChannels, outputFormat);
  const second = standardLayout(types, pointwise, settings.pointwiseRowOffset);
  // Nothing need follow the matrix's last row.
  const length = second.kernel.length - settings.pointwiseRowOffset + depthwiseChannels;
  return [
    depthwiseLayout(types, { ...sizes, outputChannels: depthwiseChannels, outputFormat: DWH }, settings.inputFormat),
    { ...second, kernel: { ...second.kernel, length } },
  ];
}

/** Kernels or biases: the layer references one array of each for each of its convolutions. */
interface Role {
  readonly name: string;
  readonly type: "weights" | "bias";
  readonly firstSlot: number;
  lengthIn(layout: Layout): number;
}

const KERNEL: Role = { name: "the kernel", type: "weights", firstSlot: 0, lengthIn: ({ kernel }) => kernel.length };
const BIAS: Role = { name: "the bias", type: "bias", firstSlot: 2, lengthIn: ({ output }) => output.channels };

function checkList(params: unknown): asserts params is unknown[] {
  if (!Array.isArray(params)) refuse("params", params, "be a list, with an array for each convolution");
}

function listParameter(role: Role): Parameter<Settings> {
  return {
    get(handle, params) {
      checkList(params);
      checkWritable("params", params);
      const type = TYPES[handle.settings.precision][role.type];
      layoutsOf(handle.settings).forEach(
        (_, i) => (params[i] = handle.reference(role.firstSlot + i, type)?.array ?? null),
      );
    },
    set(handle: Handle<Settings>, params) {
      checkList(params);
      const references = layoutsOf(handle.settings).map((layout, i) => {
        const array = params[i];
        handle.checkReferable(`params[${i}]`, array, TYPES[handle.settings.precision][role.type]);
        blame(api.XA_NNLIB_FATAL_INVALID_SHAPE, () => checkLength(`params[${i}]`, array, role.lengthIn(layout)));
        return { slot: role.firstSlot + i, array, rowOffset: 0 };
      });
      handle.setReferences(references);
    },
  };
}

function prepare(handle: Handle<Settings>, layout: Layout, index: number): Task {
  const { precision, biasShift, accShift } = handle.settings;
  const types = TYPES[precision];
  const addressOf = (role: Role): number =>
    handle.bindReference(role.name, role.firstSlot + index, types[role.type], 1, role.lengthIn(layout)).address;
  const weights = { type: types.weights, address: addressOf(KERNEL), zeroBias: 0 };
  const bias = { type: types.bias, address: addressOf(BIAS) };
  const stage: ResultStage =
    types.input === ElementType.Float32 ? floatStage(bias) : { kind: "fixedPoint", bias, biasShift, accShift };
  return prepareLayout(handle.host.call, layout, describeConvolution(layout, weights, 0, stage));
}

function convolveInput(handle: Handle<Settings>, input: TypedArray, output: TypedArray, inShape: unknown): void {
  const { settings } = handle;
  const { call } = handle.host;
  const dataType = arrayTypeOf(TYPES[settings.precision].input);
  const layouts = layoutsOf(settings);
  const inputLength = elementsOf(layouts[0].input);
  const outputLength = elementsOf(layouts.at(-1)!.output);
  checkPointer("input", input, dataType, BUFFER_ALIGNMENT);
  checkPointer("output", output, dataType, BUFFER_ALIGNMENT);
  blame(api.XA_NNLIB_FATAL_INVALID_SHAPE, () => {
    const { height, width, depth } = readCube("p_in_shape", inShape, [settings.inputFormat]);
    checkEqual("p_in_shape.height", height, settings.inputHeight);
    checkEqual("p_in_shape.width", width, settings.inputWidth);
    checkEqual("p_in_shape.depth", depth, settings.inputChannels);
    checkLength("input", input, inputLength);
    checkLength("output", output, outputLength);
  });
  handle.bindState();
  const result = call.output("output", output, dataType, outputLength);
  let source = call.input("input", input, dataType, inputLength);
  layouts.forEach((layout, index) => {
    const isLast = index === layouts.length - 1;
    const target = isLast ? result : call.reserve(elementsOf(layout.output) * dataType.BYTES_PER_ELEMENT);
    runTask(call, prepare(handle, layout, index), target, source);
    source = target;
  });
}

function inputShape({ inputFormat, inputHeight, inputWidth, inputChannels }: Settings): xa_nnlib_shape_t {
  return cubeShape(inputFormat, inputHeight, inputWidth, inputChannels);
}

function outputShape({ outputFormat, outputHeight, outputWidth, outputChannels }: Settings): xa_nnlib_shape_t {
  return cubeShape(outputFormat, outputHeight, outputWidth, outputChannels);
}

export function cnnLayer(): Layer<Settings> {
  return {
    name: "cnn",
    settingNames: SETTING_NAMES,
    stateBytes: () => 0,
    readConfig: (config, { call }) => readSettings(call, config),
    parameters: new Map([
      [api.XA_NNLIB_CNN_KERNEL, listParameter(KERNEL)],
      [api.XA_NNLIB_CNN_BIAS, listParameter(BIAS)],
      [api.XA_NNLIB_CNN_INPUT_SHAPE, structParameter<Settings>(({ settings }) => inputShape(settings))],
      [api.XA_NNLIB_CNN_OUTPUT_SHAPE, structParameter<Settings>(({ settings }) => outputShape(settings))],
    ]),
    invalidParamId: api.XA_NNLIB_CNN_CONFIG_FATAL_INVALID_PARAM_ID,
    outputShape,
    process: convolveInput,
  };
}
