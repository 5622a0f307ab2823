// node tint.mjs FOLDER_WITH_NODE_MODULES FILE...
// Has Tint, the WGSL compiler of Chrome, compile each file. It prints a line for each.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [modules, ...files] = process.argv.slice(2);
const { create } = await import(pathToFileURL(`${modules}/node_modules/webgpu/index.js`));
const gpu = create(["backend=null"]);
const device = await (await gpu.requestAdapter()).requestDevice();
for (const file of files) {
  device.pushErrorScope("validation");
  device.createShaderModule({ code: readFileSync(file, "utf8") });
  const error = await device.popErrorScope();
  console.log(error ? `refused ${file}\n${error.message}` : `accepted ${file}`);
}
process.exit(0);
