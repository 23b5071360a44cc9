export { poolByChannel } from "./by-channel";
export { poolByRow } from "./by-row";
