import { fileURLToPath } from "node:url";
import type { Entry, Group, PublicApi } from "./read.js";

export const REFERENCE_PATH = fileURLToPath(new URL("../../docs/api.md", import.meta.url));

const LINE_WIDTH = 100;

const INTRODUCTION = `# API reference

\`npm run docs\` generates this page from the source's types and doc comments.
[Calling the kernels](kernels.md) has the rules that all functions share. A \`Status\` is 0, or -1 with the reason in
\`nn.lastError\`; a \`ScratchSize\` is a number of bytes, or -1; an \`IntegerList\` is an \`Int32Array\` or a \`number[]\`.`;

/** As GitHub makes it from a heading. */
function anchorOf(heading: string): string {
  return `#${heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-")}`;
}

/** By folder. */
const FAMILIES: Readonly<Record<string, string>> = {
  src: "The instance",
  matrix: "Matrices",
  conv: "Convolution",
  activation: "Activations",
  pool: "Pooling",
  basic: "Basic",
  reorg: "Reorganization",
  layers: "Layers",
};

/** "MinMaxKernels" becomes "Min max kernels". */
function titleOf({ name }: Group): string {
  return name
    .replace(/(?<=[a-z\d])[A-Z](?!vec)/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/^(Gru|Lstm|Cnn)/, (acronym) => acronym.toUpperCase());
}

function signatureOf({ name, typeParameters = "", parameters, type }: Entry): string {
  if (!parameters) return `${name}: ${type}`;
  const words = parameters.map((parameter) => `${parameter.name}: ${parameter.type}`);
  const inOneLine = `${name}${typeParameters}(${words.join(", ")}): ${type}`;
  if (inOneLine.length <= LINE_WIDTH) return inOneLine;
  const lines = [" "];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length + 2 > LINE_WIDTH && lines.at(-1) !== " ") lines.push(" ");
    lines[lines.length - 1] += ` ${word},`;
  }
  return [`${name}${typeParameters}(`, ...lines, `): ${type}`].join("\n");
}

function listOf(entries: readonly Entry[]): string {
  const inOneLine = (text: string): string => text.replace(/\s+/g, " ").replace("( ", "(").replace(", )", ")");
  return entries
    .map((entry) => `- \`${inOneLine(signatureOf(entry))}\`${entry.doc && `. ${inOneLine(entry.doc)}`}`)
    .join("\n");
}

function sectionOf(entry: Entry): string[] {
  const heading = `### \`${entry.name}\``;
  if (entry.members) return [heading, entry.doc, listOf(entry.members)];
  return [heading, `\`\`\`typescript\n${entry.definition ?? signatureOf(entry)}\n\`\`\``, entry.doc];
}

export function renderReference({ instance, exports }: PublicApi): string {
  const order = Object.keys(FAMILIES);
  const groups = instance.toSorted((a, b) => order.indexOf(a.family) - order.indexOf(b.family));
  const chapters = [
    ...groups.map((group) => ({
      part: FAMILIES[group.family] ?? group.family,
      title: titleOf(group),
      blocks: [group.doc, ...group.members.flatMap(sectionOf)],
    })),
    ...Object.entries(exports).map(([entryPoint, { constants, others }]) => ({
      part: "Exports",
      title: `\`${entryPoint}\``,
      blocks: [...others.flatMap(sectionOf), ...(constants.length > 0 ? ["### Constants", listOf(constants)] : [])],
    })),
  ];
  const contents = [...new Set(chapters.map(({ part }) => part))].map((part) => {
    const links = chapters
      .filter((chapter) => chapter.part === part)
      .map(({ title }) => `[${title}](${anchorOf(title)})`);
    return `- **${part}:** ${links.join(", ")}`;
  });
  const body = chapters.flatMap(({ title, blocks }) => [`## ${title}`, ...blocks]);
  const blocks = [INTRODUCTION, contents.join("\n"), ...body];
  const text = blocks.filter(Boolean).join("\n\n");
  const linked = text.replace(/\{@link ([\w.]+)\s*\}/g, (_, name: string) =>
    text.includes(`### \`${name}\``) ? `[\`${name}\`](${anchorOf(name)})` : `\`${name}\``,
  );
  return `<!-- prettier-ignore-start -->\n\n${linked}\n\n<!-- prettier-ignore-end -->\n`;
}
