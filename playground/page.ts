import { byId } from "./dom.js";
import { startModelPanel } from "./model/panel.js";
import { startTonePanel } from "./tones/panel.js";

startModelPanel();
startTonePanel().catch((error: Error) => (byId("tone-problem").textContent = error.message));
