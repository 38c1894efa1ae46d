import { check } from "@spal/kernels";
import type { Mesh } from "../elements/mesh";

/** Catches the wrong object in the place of a mesh. What a generated mesh holds is taken on trust. */
export function checkMesh(name: string, mesh: Mesh): void {
  if (!ArrayBuffer.isView(mesh?.cells) || !Array.isArray(mesh.coordinates)) {
    check.refuse(name, "the mesh of a generated problem", mesh);
  }
}
