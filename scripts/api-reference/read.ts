// The package's public interface, as the compiler sees it.
import { fileURLToPath } from "node:url";
import ts from "typescript";

export interface Entry {
  readonly name: string;
  readonly doc: string;
  /** A function's result, or else the type. */
  readonly type: string;
  readonly parameters?: readonly { readonly name: string; readonly type: string }[];
  /** Of a function, such as "<T extends TypedArray>". */
  readonly typeParameters?: string;
  /** Of a type alias, as written. */
  readonly definition?: string;
  /** Of an interface or a class. */
  readonly members?: readonly Entry[];
}

/** The members of an instance that one interface declares. */
export interface Group {
  /** The folder that declares it. */
  readonly family: string;
  readonly name: string;
  readonly doc: string;
  readonly members: Entry[];
}

export interface PublicApi {
  readonly instance: readonly Group[];
  /** By entry point. */
  readonly exports: Readonly<Record<string, { readonly constants: Entry[]; readonly others: Entry[] }>>;
}

const ENTRY_POINTS = { xann: "src/index.ts", "xann/model": "src/model/index.ts", "xann/npu": "src/npu/index.ts" };

function inProject(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

function createProgram(): ts.Program {
  const { config } = ts.readConfigFile(inProject("tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, inProject(""));
  return ts.createProgram(Object.values(ENTRY_POINTS).map(inProject), { ...options, types: [] });
}

function isOurs({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some((declaration) => !declaration.getSourceFile().isDeclarationFile);
}

function isPublic(symbol: ts.Symbol): boolean {
  const modifiers = symbol.valueDeclaration ? ts.getCombinedModifierFlags(symbol.valueDeclaration) : 0;
  return (
    isOurs(symbol) && !(modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier) && /^[a-z]/i.test(symbol.name)
  );
}

class Reader {
  private readonly program = createProgram();
  private readonly checker = this.program.getTypeChecker();

  exportsOf(path: string): ts.Symbol[] {
    const module = this.checker.getSymbolAtLocation(this.program.getSourceFile(inProject(path))!)!;
    return this.checker
      .getExportsOfModule(module)
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol));
  }

  groupsOf(symbol: ts.Symbol): Group[] {
    const groups = new Map<ts.Symbol, Group>();
    for (const member of this.membersOf(symbol)) {
      const owner = this.checker.getTypeAtLocation(member.declarations![0].parent).symbol;
      const family = member.declarations![0].getSourceFile().fileName.split("/").at(-2)!;
      if (!groups.has(owner)) groups.set(owner, { family, name: owner.name, doc: this.docOf(owner), members: [] });
      groups.get(owner)!.members.push(...this.describeValue(member));
    }
    return [...groups.values()];
  }

  describe(symbol: ts.Symbol): Entry[] {
    const common = { name: symbol.name, doc: this.docOf(symbol) };
    if (symbol.flags & ts.SymbolFlags.TypeAlias) {
      return [{ ...common, type: symbol.name, definition: symbol.declarations![0].getText().replace(/^export /, "") }];
    }
    if (!(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class))) return this.describeValue(symbol);
    const members = this.membersOf(symbol).flatMap((member) => this.describeValue(member));
    const [construct] = symbol.valueDeclaration ? this.checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
    if (construct) members.unshift(this.describeCall(`new ${symbol.name}`, this.docOf(construct), construct));
    return [{ ...common, type: symbol.name, members }];
  }

  private membersOf(symbol: ts.Symbol): ts.Symbol[] {
    return this.checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isPublic);
  }

  /** An entry for each overload. */
  private describeValue(symbol: ts.Symbol): Entry[] {
    const signatures = this.checker.getTypeOfSymbol(symbol).getCallSignatures();
    if (signatures.length === 0) return [{ ...this.typed(symbol), doc: this.docOf(symbol) }];
    return signatures.map((signature) =>
      this.describeCall(symbol.name, this.docOf(signatures.length > 1 ? signature : symbol), signature),
    );
  }

  private describeCall(name: string, doc: string, signature: ts.Signature): Entry {
    const declaration = signature.getDeclaration() as ts.SignatureDeclaration | undefined;
    const result = declaration?.type?.getText();
    return {
      name,
      doc,
      // The compiler forgets an alias of `number`, such as Status.
      type:
        result && signature.getReturnType().flags & ts.TypeFlags.Number
          ? result
          : this.spell(signature.getReturnType()),
      parameters: signature.getParameters().map((parameter) => this.typed(parameter)),
      typeParameters:
        declaration?.typeParameters && `<${declaration.typeParameters.map((one) => one.getText()).join(", ")}>`,
    };
  }

  private typed(symbol: ts.Symbol): { name: string; type: string } {
    const declaration = symbol.valueDeclaration;
    const isOptional =
      symbol.flags & ts.SymbolFlags.Optional ||
      (declaration && ts.isParameter(declaration) && this.checker.isOptionalParameter(declaration));
    const type = this.spell(this.checker.getTypeOfSymbol(symbol));
    return isOptional
      ? { name: `${symbol.name}?`, type: type.replace(/ \| undefined$/, "") }
      : { name: symbol.name, type };
  }

  private spell(type: ts.Type): string {
    const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
    return this.checker.typeToString(type, undefined, flags).replaceAll("<ArrayBufferLike>", "");
  }

  private docOf(item: ts.Symbol | ts.Signature): string {
    return ts.displayPartsToString(item.getDocumentationComment(this.checker));
  }
}

export function readPublicApi(): PublicApi {
  const reader = new Reader();
  const isInstance = (symbol: ts.Symbol): boolean => symbol.name === "NN";
  const isConstant = (symbol: ts.Symbol): boolean => (symbol.flags & ts.SymbolFlags.Variable) !== 0;
  const exports = Object.entries(ENTRY_POINTS).map(([entryPoint, path]) => {
    const symbols = reader.exportsOf(path).filter((symbol) => !isInstance(symbol));
    const constants = symbols.filter(isConstant).flatMap((symbol) => reader.describe(symbol));
    const others = symbols.filter((symbol) => !isConstant(symbol)).flatMap((symbol) => reader.describe(symbol));
    return [entryPoint, { constants, others }];
  });
  const instance = reader.groupsOf(reader.exportsOf(ENTRY_POINTS.xann).find(isInstance)!);
  return { instance, exports: Object.fromEntries(exports) };
}
