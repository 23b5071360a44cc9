import type { Layer } from "../layer.js";
import inception from "./inception-v3.json";
import lenet from "./lenet-5.json";
import mobilenet from "./mobilenet-v2.json";
import resnet from "./resnet-50.json";
import squeezenet from "./squeezenet-1.0.json";
import yolo from "./yolov2-tiny.json";

export type NetworkName = "inception-v3" | "lenet-5" | "mobilenet-v2" | "resnet-50" | "squeezenet-1.0" | "yolov2-tiny";

/** The convolutions of the TSO paper's six networks. The paper names no variants, so these are the usual ones. */
export const NETWORKS: Readonly<Record<NetworkName, readonly Layer[]>> = {
  "inception-v3": inception.layers,
  "lenet-5": lenet.layers,
  "mobilenet-v2": mobilenet.layers,
  "resnet-50": resnet.layers,
  "squeezenet-1.0": squeezenet.layers,
  "yolov2-tiny": yolo.layers,
};
