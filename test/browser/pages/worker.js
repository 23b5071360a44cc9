import { createNN } from "xann";
import { check, describeError } from "./checks.js";

onmessage = ({ data }) => check(data, createNN).catch(describeError).then(postMessage);
