/** Times the scaling cases in this process, and prints the results as JSON. */
import { measureScaling } from "./scaling.js";

const rows = [];
for await (const row of measureScaling()) rows.push(row);
console.log(JSON.stringify(rows));
