// Reads every file of a folder in parts, and writes vectors in parts. Rank 0 prints what came of it.
import { readdirSync } from "node:fs";
import { openFile, writeParts } from "@spal/io/node";
import { assemble, withMpi } from "../src";

const [input, output, ...extensions] = process.argv.slice(2);

await withMpi(async (world) => {
  const read = {};
  for (const name of readdirSync(input).sort()) {
    try {
      const part = await (await openFile(`${input}/${name}`)).part(world);
      const stored = (indices) => indices.filter((_, k) => part.value[k] !== 0);
      const nonzeros = { ...part, row: stored(part.row), column: stored(part.column), value: stored(part.value) };
      const own = assemble(world, nonzeros, { name });
      const lengths = own.rowStart.subarray(1).map((end, i) => end - own.rowStart[i]);
      const [shares, ...arrays] = [[part.value.length], lengths, own.column, own.value].map((values) => [
        ...world.gather(values),
      ]);
      read[name] = { shares, arrays };
    } catch (error) {
      if (!world.isShared(error)) throw error;
      read[name] = { message: error.message };
    }
  }
  // The first rank has no rows, and the others unequal numbers.
  const own = [1, -1].map((sign) => Float64Array.from({ length: world.rank }, (_, i) => sign / (world.rank + i + 2)));
  const written = {};
  for (const extension of extensions) {
    written[extension] = await writeParts(`${output}/two.${extension}`, own, world);
    await writeParts(`${output}/one.${extension}`, own.slice(0, 1), world);
  }
  const vectors = own.map((part) => [...world.allGather(part)]);
  if (world.rank === 0) console.log(JSON.stringify({ read, written, vectors }));
});
