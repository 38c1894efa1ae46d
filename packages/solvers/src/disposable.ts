/** `[Symbol.dispose]`, where the program's own types know that symbol. */
export type Disposes = SymbolConstructor extends { readonly dispose: infer Key extends symbol }
  ? { [_ in Key]: () => void }
  : Record<never, never>;

/** `[Symbol.asyncDispose]`, likewise. */
export type DisposesAsync = SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? { [_ in Key]: () => Promise<void> }
  : Record<never, never>;

/** Lets `using` call `dispose`. Where the engine lacks the symbol, compilers look for the registered one. */
export function disposeOn(name: "dispose" | "asyncDispose", target: { dispose(): unknown }): void {
  const key = (Symbol as unknown as Record<string, symbol | undefined>)[name] ?? Symbol.for(`Symbol.${name}`);
  Object.defineProperty(target, key, { value: () => target.dispose(), configurable: true, writable: true });
}
