// Writes a tarball of each built library, and of the command, and the Python wheel, to dist/.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { wheel, writeWheel } from "./wheel.mjs";
import { published, root, run, tarballOf, tool } from "./workspace.mjs";

const destination = join(root, "dist");
rmSync(destination, { recursive: true, force: true });
// pnpm turns each "workspace:" range into a version, and adds the workspace's licence.
const filters = published.map(({ manifest }) => `--filter=${manifest.name}`);
run(tool("pnpm"), [...filters, "pack", "--pack-destination", destination]);
for (const member of published) console.log(relative(root, tarballOf(member)));
writeWheel();
console.log(relative(root, wheel));
