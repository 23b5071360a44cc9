// Turns what assembly/ exports into TypeScript, so that the type checker sees both sides of every call into wasm.
import {
  CommonFlags,
  NodeKind,
  type ClassDeclaration,
  type DeclarationStatement,
  type EnumDeclaration,
  type FieldDeclaration,
  type File,
  type FunctionDeclaration,
  type NamedTypeNode,
  type Program,
  type TypeNode,
} from "assemblyscript";

const HOST_TYPES: Record<string, string> = { bool: "boolean", void: "void", i64: "bigint", u64: "bigint" };
const FIELD_BYTES = 4;

const nameOf = (type: TypeNode | null): string => (type as NamedTypeNode).name.identifier.text;

function entryPoints(file: File): [string, FunctionDeclaration][] {
  const own = [...(file.exports ?? [])]
    .filter(([, element]) => element.declaration.kind === NodeKind.FunctionDeclaration)
    .map(([name, element]): [string, FunctionDeclaration] => [name, element.declaration as FunctionDeclaration]);
  return [...own, ...(file.exportsStar ?? []).flatMap(entryPoints)];
}

function exportedDeclarations<Declaration extends DeclarationStatement>(
  program: Program,
  kind: NodeKind,
): Declaration[] {
  return program.sources
    .filter((source) => source.internalPath.startsWith("assembly/"))
    .flatMap((source) => source.statements.filter((statement) => statement.kind === kind) as Declaration[])
    .filter((declaration) => declaration.is(CommonFlags.Export));
}

/** An exported class is a struct that the host writes. Every field takes four bytes, which keeps offsets obvious. */
function describeStruct(struct: ClassDeclaration, hostType: (type: TypeNode | null) => string): string {
  const name = struct.name.text;
  const fields = struct.members.filter((member) => member.kind === NodeKind.FieldDeclaration) as FieldDeclaration[];
  const writes = fields.map(({ name: field, type }, index) => {
    if (/^(bool|[iu](8|16|64)|f64|v128)$/.test(nameOf(type))) throw new Error(`${name}.${field.text} is not 32 bits.`);
    const setter = nameOf(type) === "f32" ? "setFloat32" : "setInt32";
    return `view.${setter}(address + ${index * FIELD_BYTES}, value.${field.text}, true);`;
  });
  return `export interface ${name} { ${fields.map((field) => `${field.name.text}: ${hostType(field.type)};`).join(" ")} }
export const ${name} = {
  bytes: ${fields.length * FIELD_BYTES},
  write(view: DataView, address: number, value: ${name}): void { ${writes.join(" ")} },
};`;
}

export function describeAbi(program: Program, entry: string): string {
  const enums = exportedDeclarations<EnumDeclaration>(program, NodeKind.EnumDeclaration);
  const structs = exportedDeclarations<ClassDeclaration>(program, NodeKind.ClassDeclaration);
  const hostType = (type: TypeNode | null): string =>
    enums.some(({ name }) => name.text === nameOf(type)) ? nameOf(type) : (HOST_TYPES[nameOf(type)] ?? "number");

  const functions = entryPoints(program.filesByName.get(entry.replace(/\.ts$/, ""))!).map(([name, { signature }]) => {
    const parameters = signature.parameters.map((parameter) => `${parameter.name.text}: ${hostType(parameter.type)}`);
    const result = nameOf(signature.returnType) === "bool" ? "0 | 1" : hostType(signature.returnType);
    return `  ${name}(${parameters.join(", ")}): ${result};`;
  });
  return [
    ...enums.map(({ range }) => range.toString().replace("const enum", "enum")),
    ...structs.map((struct) => describeStruct(struct, hostType)),
    `export interface Wasm {\n${functions.join("\n")}\n}\n`,
  ].join("\n");
}
