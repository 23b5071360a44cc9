import { decode } from "jpeg-js";
import { XannError } from "../../runtime/errors.js";
import { LIMITS, type Picture } from "./data.js";
import { turnUpright } from "./orientation.js";
import { formatCount, malformed } from "./wording.js";

export const JPEG_MARK = "\xff\xd8\xff";

/** Enough for `LIMITS.pixels` without chroma subsampling. */
const MAX_MEMORY_MB = 2048;

export function decodeJpeg(bytes: Uint8Array): Picture {
  try {
    // The library checks the limits when it reads the frame's header, before it allocates.
    const limits = { maxResolutionInMP: LIMITS.pixels / 1e6, maxMemoryUsageInMB: MAX_MEMORY_MB };
    const image = decode(bytes, { useTArray: true, ...limits });
    const { data, width, height, exifBuffer } = image as typeof image & { exifBuffer?: Uint8Array };
    if (data.length === 0) throw new Error("it has no pixels");
    const picture: Picture = { kind: "picture", pixels: data, width, height };
    // The library leaves the last byte of the segment's name in front.
    return exifBuffer ? turnUpright(picture, exifBuffer.subarray(1)) : picture;
  } catch (error) {
    const { message } = error as Error;
    if (!message.includes("limit exceeded")) malformed(`the JPEG file is damaged or of a rare kind: ${message}`);
    throw new XannError("LIMIT_EXCEEDED", `the picture is beyond the limit of ${formatCount(LIMITS.pixels)} pixels`);
  }
}
