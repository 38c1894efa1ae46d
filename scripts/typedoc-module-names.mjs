// A TypeDoc plug-in that names each module as its users import it: @spal/io/node, not io/src/node.
import { Converter, ReflectionKind } from "typedoc";

export function load(application) {
  application.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getReflectionsByKind(ReflectionKind.Module)) {
      module.name = `@spal/${module.name.replace(/\/src(\/index)?/, "")}`;
    }
  });
}
