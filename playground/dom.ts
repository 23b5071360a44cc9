// Making elements. A string always becomes text, so a name from a file cannot become markup.
import { printable } from "../src/runtime/errors.js";

export type Child = Node | string;

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.map((child) => (typeof child === "string" ? printable(child) : child)));
  return made;
}

export function note(text: string): HTMLElement {
  return element("p", { class: "note" }, text);
}

export function figures(...items: [value: string, caption: string][]): HTMLElement {
  const figure = ([value, caption]: string[]): Child => element("div", {}, element("b", {}, value), caption);
  return element("div", { class: "figures" }, ...items.map(figure));
}

/** Sets how much of a bar is filled, from 0 to 1. */
export function fill(target: HTMLElement, share: number): HTMLElement {
  target.style.setProperty("--share", String(Math.min(Math.max(share, 0), 1) || 0));
  return target;
}

export function bar(share: number): HTMLElement {
  return fill(element("span", { class: "bar" }), share);
}

/** A frame that scrolls where its content is too large, also by keyboard. */
export function scroller(label: string, content: Child): HTMLElement {
  return element("div", { class: "scroller", role: "region", "aria-label": label, tabindex: "0" }, content);
}

/** The columns in `wordColumns` are set flush left, and the others as numbers. */
export function table(label: string, [heading, ...rows]: Child[][], wordColumns: readonly number[]): HTMLElement {
  const row = (tag: "th" | "td", cells: Child[]): Child =>
    element("tr", {}, ...cells.map((cell, i) => element(tag, wordColumns.includes(i) ? { class: "words" } : {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return scroller(label, element("table", {}, element("thead", {}, row("th", heading)), body));
}
