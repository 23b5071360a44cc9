import { printable } from "../../runtime/errors.js";

/** HTML or SVG in which all text is escaped. Only `markup` makes it; `String()` gives the source. */
class Markup {
  constructor(private readonly source: string) {}

  toString(): string {
    return this.source;
  }
}

export type { Markup };
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template tag that escapes what is put into it, other markup apart. Numbers are coordinates: two decimals do. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.reduce((source, part, i) => source + render(contents[i - 1]) + part));
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Markup) return String(content);
  if (typeof content === "number") return String(Number(content.toFixed(2)));
  if (typeof content === "string") return printable(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return content.map(render).join("");
}
