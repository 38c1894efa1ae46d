// VTK's XML format for unstructured grids. The arrays follow the XML as raw little-endian bytes, each after its length.
import { check } from "@spal/kernels";
import { type CellType, cellCount, type Mesh, nodeCount } from "../elements/mesh";
import { join } from "../vectors";
import { checkMesh } from "./check-mesh";
import type { Fields } from "./fields";

/** VTK_QUADRATIC_TRIANGLE, VTK_BIQUADRATIC_QUAD and VTK_TRIQUADRATIC_HEXAHEDRON. */
const VTK_TYPE: Record<CellType, number> = { triangle: 22, quadrilateral: 28, hexahedron: 29 };

/** The size of the UInt64 that precedes each array. */
const LENGTH_BYTES = 8;

interface Region {
  readonly mesh: Mesh;
  readonly velocity: readonly Float64Array[];
  readonly pressure?: Float64Array;
  readonly head?: Float64Array;
}

interface DataArray {
  readonly name: string;
  readonly components?: number;
  readonly data: Float64Array | Int32Array | Uint8Array;
}

/**
 * The bytes of a .vtu file for ParaView, with `velocity` and `pressure` at the points. A porous medium adds `head`,
 * and `region` on the cells: 0 in the fluid and 1 in the medium. Pressure and head are NaN outside their own regions.
 */
export function toVtu(fields: Fields): Uint8Array {
  checkRegion("fields", fields, "pressure");
  const { porous } = fields;
  if (porous) checkRegion("fields.porous", porous, "head");
  const regions: Region[] = porous ? [fields, porous] : [fields];
  const meshes = regions.map(({ mesh }) => mesh);
  const { cellType, nodesPerCell } = fields.mesh;

  const vectors = (name: string, of: (region: Region) => readonly Float64Array[]): DataArray => ({
    name,
    components: 3,
    data: join(regions.map((region) => interleave(of(region)))),
  });
  const scalars = (name: "pressure" | "head"): DataArray => ({
    name,
    data: join(regions.map((region) => region[name] ?? new Float64Array(nodeCount(region.mesh)).fill(Number.NaN))),
  });
  const points = vectors("points", ({ mesh }) => mesh.coordinates);
  // The porous medium has its own points, after those of the fluid: the velocity jumps across the interface.
  const connectivity = join(meshes.map(({ cells }, k) => cells.map((node) => node + k * nodeCount(fields.mesh))));
  const region = new Uint8Array(connectivity.length / nodesPerCell).fill(1, cellCount(fields.mesh));

  return encode(points.data.length / 3, region.length, {
    PointData: [
      vectors("velocity", ({ velocity }) => velocity),
      scalars("pressure"),
      ...(porous ? [scalars("head")] : []),
    ],
    CellData: porous ? [{ name: "region", data: region }] : [],
    Points: [points],
    Cells: [
      { name: "connectivity", data: new Int32Array(connectivity) },
      { name: "offsets", data: new Int32Array(region.length).map((_, cell) => (cell + 1) * nodesPerCell) },
      { name: "types", data: new Uint8Array(region.length).fill(VTK_TYPE[cellType]) },
    ],
  });
}

function checkRegion(name: string, region: Region, scalar: "pressure" | "head"): void {
  checkMesh(`${name}.mesh`, region?.mesh);
  const nodes = nodeCount(region.mesh);
  for (let axis = 0; axis < region.mesh.dimension; axis++) {
    check.finiteArray(`${name}.velocity[${axis}]`, region.velocity?.[axis], nodes);
  }
  check.finiteArray(`${name}.${scalar}`, region[scalar] as Float64Array, nodes);
}

/** x, y and z of one node after another. In two dimensions z is 0. */
function interleave(components: readonly Float64Array[]): Float64Array {
  const triples = new Float64Array(3 * components[0].length);
  components.forEach((component, axis) => {
    for (let node = 0; node < component.length; node++) triples[3 * node + axis] = component[node];
  });
  return triples;
}

function encode(points: number, cells: number, sections: Record<string, DataArray[]>): Uint8Array {
  const lines = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    "<UnstructuredGrid>",
    `<Piece NumberOfPoints="${points}" NumberOfCells="${cells}">`,
  ];
  let offset = 0;
  for (const [section, arrays] of Object.entries(sections)) {
    lines.push(section === "PointData" ? '<PointData Scalars="pressure" Vectors="velocity">' : `<${section}>`);
    for (const { name, components, data } of arrays) {
      const type = data instanceof Float64Array ? "Float64" : data instanceof Int32Array ? "Int32" : "UInt8";
      const shape = components ? ` NumberOfComponents="${components}"` : "";
      lines.push(`<DataArray type="${type}" Name="${name}"${shape} format="appended" offset="${offset}"/>`);
      offset += LENGTH_BYTES + data.byteLength;
    }
    lines.push(`</${section}>`);
  }
  lines.push("</Piece>", "</UnstructuredGrid>", '<AppendedData encoding="raw">', "_");
  const opening = new TextEncoder().encode(lines.join("\n"));
  const closing = new TextEncoder().encode("\n</AppendedData>\n</VTKFile>\n");

  const file = new Uint8Array(opening.length + offset + closing.length);
  file.set(opening);
  let position = opening.length;
  for (const { data } of Object.values(sections).flat()) {
    new DataView(file.buffer).setBigUint64(position, BigInt(data.byteLength), true);
    file.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), position + LENGTH_BYTES);
    position += LENGTH_BYTES + data.byteLength;
  }
  file.set(closing, position);
  return file;
}
