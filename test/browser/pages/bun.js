// Does the job on standard input, and prints the result.
import { readFileSync } from "node:fs";
import { createNN } from "xann";
import { check, describeError } from "./checks.js";

const result = await check(JSON.parse(readFileSync(0, "utf8")), createNN);
const isValid = WebAssembly.validate(readFileSync(new URL("xann/relaxed.wasm", import.meta.url)));
const relaxedBuild = { isValid, ...(await createNN({ simd: "relaxed" }).catch(describeError)) };
console.log(JSON.stringify({ ...result, relaxedBuild }));
