// The models that are measured.

export type Group = "headline int8" | "other int8" | "float32";

/** A model, and the bytes of an input for it. */
export interface Subject {
  readonly name: string;
  readonly group: Group;
  readonly bytes: Uint8Array;
  readonly input: Uint8Array;
}

export const MODEL_NAMES: Record<Group, readonly string[]> = {
  "headline int8": ["kws", "vww", "resnet8", "anomaly", "mobilenet_v2"],
  "other int8": ["hello_world_int8", "micro_speech", "wakeword", "resnet_large"],
  float32: ["resnet8_f32", "vww_f32"],
};
