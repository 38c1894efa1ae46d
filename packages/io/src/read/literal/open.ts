import { refuse } from "../../errors";
import type { Lines } from "../../text/lines";
import { type Purpose, type StoredVariable, type TextOptions, unreadable } from "../../variable";
import { tableVariable, withoutMargins } from "../bare/settle";
import { MADE_UP_NAME, nameObjects } from "../petsc/names";
import { parseScript } from "./parse";
import type { Value } from "./values";

/** The objects of PETSc's MATLAB view get the names that they have in its binary files. */
function withPetscNames(named: ReadonlyMap<string, Value>): [string, Value][] {
  const entries = [...named];
  if (!entries.every(([name]) => MADE_UP_NAME.test(name))) return entries;
  const names = entries.length === 1 ? ["A"] : nameObjects(entries.map(([name]) => name.slice(0, 3)));
  return entries.map(([, value], k) => [
    names[k],
    value.type === "table"
      ? { ...value, table: { ...value.table, declared: { layout: "dense", ...value.table.declared } } }
      : value,
  ]);
}

/** The arrays of a script or of JSON, from the next line on. `notes` tell what was skipped before it. */
export async function readLiterals(
  lines: Lines,
  options: TextOptions,
  notes: readonly string[],
): Promise<StoredVariable[]> {
  function variablesOf(name: string | undefined, value: Value): StoredVariable[] {
    const own = name ?? "A";
    switch (value.type) {
      case "object":
        return [...value.fields].flatMap(([key, field]) =>
          variablesOf(name === undefined ? key : `${name}.${key}`, field),
        );
      case "table":
        if (value.table.values.length === 0) return [unreadable(own, 0, 0, "empty")];
        return [tableVariable(own, withoutMargins(value.table), options, notes)];
      case "sparse": {
        const decode = async ({ note }: Purpose) => {
          for (const text of [...notes, "Read the literal of a sparse matrix."]) note?.(text);
          return value.matrix;
        };
        return [{ name: own, rows: value.matrix.rows, columns: value.matrix.columns, kind: "sparse", decode }];
      }
      default:
        return [unreadable(own, 1, 1, value.type === "text" ? "text" : value.description)];
    }
  }
  const { named, unnamed } = await parseScript(lines);
  if (unnamed.length > 0 && named.size + unnamed.length > 1)
    refuse("The file holds several arrays, but not each has a name.");
  if (unnamed.length > 0) return variablesOf(undefined, unnamed[0]);
  return withPetscNames(named).flatMap(([name, value]) => variablesOf(name, value));
}
