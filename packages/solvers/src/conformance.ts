export {
  type Conformance,
  type ConformanceCheck,
  type ConformanceOptions,
  checkInnerSolver,
  conformanceChecks,
} from "./conformance/suite";
export { ConformanceError } from "./conformance/violation";
