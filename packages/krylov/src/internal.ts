// What the other SPAL packages use. It is left out of the published types, and may change in any release.

export { Arnoldi } from "./arnoldi";
export { bindPreconditioner } from "./methods";
