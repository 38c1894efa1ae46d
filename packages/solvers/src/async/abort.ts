// Any number of calls may share a signal, and Node warns of a leak at the eleventh listener. So they share one.

const watched = /* @__PURE__ */ new WeakMap<AbortSignal, { listener(): void; actions: Set<() => void> }>();

/** Runs `action` if the signal is aborted, unless the function that is returned has been called. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (signal === undefined) return () => {};
  const actions = watched.get(signal)?.actions ?? new Set();
  if (actions.size === 0) {
    const listener = (): void => {
      for (const each of [...actions]) each();
    };
    watched.set(signal, { listener, actions });
    signal.addEventListener("abort", listener);
  }
  actions.add(action);
  return () => {
    const entry = watched.get(signal);
    if (actions.delete(action) && actions.size === 0 && entry) signal.removeEventListener("abort", entry.listener);
  };
}
