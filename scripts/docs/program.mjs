// Joins the TypeScript and JavaScript blocks of a page into one module.
import ts from "typescript";

/** One statement for each name that a declaration imports, so that blocks may repeat each other's imports. */
function splitImport({ importClause, moduleSpecifier }) {
  const from = moduleSpecifier.getText();
  if (importClause === undefined) return [`import ${from};`];
  const { name, namedBindings, isTypeOnly } = importClause;
  const named = namedBindings?.elements?.map((element) => `{ ${isTypeOnly ? "type " : ""}${element.getText()} }`);
  const clauses = [name?.text, ...(named ?? [namedBindings?.getText()])].filter(Boolean);
  return clauses.map((clause) => `import ${clause} from ${from};`);
}

/**
 * Each block opens a scope inside that of the block before, so it sees the earlier names and may declare them anew.
 * Every line keeps the number that it has in the page, and the imports move to the end.
 */
export function joinBlocks(blocks) {
  const lines = [];
  const imports = new Set(['import "../context.js";']);
  for (const { code, line } of blocks) {
    let body = code;
    const { statements } = ts.createSourceFile("block.ts", code, ts.ScriptTarget.Latest, true);
    for (const declaration of statements.filter(ts.isImportDeclaration)) {
      for (const statement of splitImport(declaration)) imports.add(statement);
      body = body.replace(declaration.getText(), (text) => text.replace(/[^\n]/g, ""));
    }
    while (lines.length < line - 1) lines.push("");
    lines.push("{", ...body.split("\n"));
  }
  const distinct = [...imports].filter((line) => !line.includes("{ type ") || !imports.has(line.replace("type ", "")));
  return [...lines, "}".repeat(blocks.length), ...distinct].join("\n");
}

export const toJavaScript = (source) =>
  ts.transpileModule(source, { compilerOptions: { target: "ES2022", module: "ESNext" } }).outputText;

/** The type errors of the given files, each with its `file`, `line` and `message`. */
export function typeErrors(files, typeRoot) {
  const { options } = ts.convertCompilerOptionsFromJson({
    target: "ES2023",
    module: "NodeNext",
    strict: true,
    noImplicitAny: false,
    checkJs: true,
    skipLibCheck: true,
    noEmit: true,
    types: ["node"],
    typeRoots: [typeRoot],
  });
  return ts.getPreEmitDiagnostics(ts.createProgram(files, options)).map(({ file, start, messageText }) => ({
    file: file?.fileName,
    line: file && file.getLineAndCharacterOfPosition(start).line + 1,
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  }));
}
