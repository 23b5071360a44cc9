import { KEYS } from "../../examples/dtmf/tones.js";
import { element } from "../dom.js";

/** Fills `container` with keys for pointer and keyboard. `onChange` gets the key that is held, or undefined. */
export function buildKeypad(container: HTMLElement, onChange: (key: string | undefined) => void): void {
  let held: string | undefined;
  const hold = (key?: string): void => {
    if (key === held) return;
    held = key;
    buttons.forEach((button, index) => button.classList.toggle("held", KEYS[index] === key));
    onChange(key);
  };
  const buttons = KEYS.map((key) => {
    const button = element("button", { type: "button" }, key);
    button.onpointerdown = (event) => event.button === 0 && hold(key);
    // Enter, the space bar and screen readers click without a pointer.
    button.onclick = (event) => {
      if (event.detail === 0) hold(key);
      hold();
    };
    return button;
  });
  container.append(...buttons);

  addEventListener("keydown", (event) => {
    const key = event.key?.toUpperCase();
    const isForField = (event.target as Element).matches("select, input:not([type=checkbox], [type=file])");
    if (KEYS.includes(key) && !isForField && !event.ctrlKey && !event.metaKey) hold(key);
  });
  for (const type of ["keyup", "pointerup", "pointercancel", "blur"]) addEventListener(type, () => hold());
}
