import { NO_CHROMIUM, findChromium } from "../../scripts/chromium.js";

// Once a run: which engine this is. Every test file then checks which build is live.
export default function announce() {
  console.log(`Node ${process.version} ${process.env.XANN_V8_FLAGS ?? ""}`);
  if (!process.env.XANN_MODELS) console.log("XANN_MODELS is not set: the tests on outside models are skipped.");
  if (!findChromium()) console.log(`${NO_CHROMIUM}: the browser tests are skipped.`);
}
