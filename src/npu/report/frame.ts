// The parts that a report page is made of. It has no script, and loads nothing.

import type { Npu } from "../files.js";
import { markup, type Content, type Markup } from "./markup.js";
import { ASSUMED, NOT_MODELLED, STANDING_WORDS, standingOf } from "./sources.js";

const STYLE = markup`
body { margin: 0; background: #f3f5f7; color: #1c2530; font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 1120px; margin: 0 auto; padding: 24px 16px; display: grid; gap: 14px; }
main > *, .pair > * { min-width: 0; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 16px; }
p { margin: 2px 0 10px; color: #55606d; overflow-wrap: anywhere; }
header p { margin-bottom: 0; }
section, .figures div { background: #fff; border: 1px solid #dde2e8; border-radius: 8px; padding: 14px 18px; }
svg { display: block; width: 100%; }
.wide svg { min-width: 760px; }
.wide { overflow-x: auto; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 14px; }
.stack { display: grid; gap: 14px; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(230px, 1fr)); gap: 14px; color: #55606d; }
.figures b { display: block; font-size: 26px; line-height: 1.2; color: #1c2530; }
table { border-collapse: collapse; width: 100%; font-size: 12px; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 6px; text-align: right; white-space: nowrap; border-bottom: 1px solid #eceff3; }
th:first-child, td:first-child, .words th, .words td { text-align: left; }
`;

export function page(title: string, subtitle: string, content: Content): string {
  return String(markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body><main><header><h1>${title}</h1><p>${subtitle}</p></header>
${content}
</main></body>
</html>
`);
}

/** `finding` says in a sentence what `content` shows. */
export function section(heading: string, finding: string, content: Content): Markup {
  return markup`<section><h2>${heading}</h2><p>${finding}</p>${content}</section>\n`;
}

/** Scrolls sideways on a narrow screen. */
export function wide(content: Content): Markup {
  return markup`<div class="wide">${content}</div>`;
}

export function figures(...items: [value: string, caption: string][]): Markup {
  return markup`<div class="figures">${items.map(([value, caption]) => markup`<div><b>${value}</b>${caption}</div>`)}</div>\n`;
}

export function table(
  [heading, ...rows]: readonly (readonly string[])[],
  kind: "numbers" | "words" = "numbers",
): Markup {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return wide(
    markup`<table class="${kind}"><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>\n${body}</table>`,
  );
}

export function hardwareSection(npu: Npu): Markup {
  const rows = Object.entries(npu.hardware).map(([field, value]) => [
    field,
    String(value),
    STANDING_WORDS[standingOf(npu, field)],
  ]);
  const assumed = npu.machine === "tiled" ? `Assumed: ${ASSUMED}. ` : "";
  return section("Hardware", assumed + NOT_MODELLED, table([["field", "value", "standing"], ...rows], "words"));
}
