export { scaledMaxima } from "./scaling/maxima";
export { linkMirrors, signOf } from "./scaling/symmetry";
