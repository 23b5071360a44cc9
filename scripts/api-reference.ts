// Writes docs/api.md.
import { writeFileSync } from "node:fs";
import { readPublicApi } from "./api-reference/read.js";
import { REFERENCE_PATH, renderReference } from "./api-reference/render.js";

writeFileSync(REFERENCE_PATH, renderReference(readPublicApi()));
