import { entryPoints } from "./scripts/workspace.mjs";

export default {
  name: "SPAL",
  entryPoints: entryPoints.map(({ source }) => source),
  plugin: ["./scripts/typedoc-module-names.mjs"],
  out: "reference",
  readme: "none",
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  skipErrorChecking: true,
  validation: { notExported: false },
};
