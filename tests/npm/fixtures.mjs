import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageDir } from "../support/paths.mjs";

export const packageFile = (name) => pathToFileURL(join(packageDir, name));

let copies = 0;
/** The package's main entry, as an instance that has not loaded its wasm. */
export const freshModule = (file = "dist/normalizer.js") => import(`${packageFile(file)}?copy=${copies++}`);

/** The copy that Node imports, whose wasm is compiled for speed. */
export const NODE_ENTRY = "dist/inline/node.js";

const openpayPlan = (id, name, amount, intervalType) => ({
  id,
  name,
  amount,
  currency: "USD",
  intervalType,
  intervalCount: 1,
  trialDays: 0,
  status: "ACTIVE",
});

export const monthly = openpayPlan("pro-m", "Pro Monthly", "24.50", "MONTHLY");
export const yearly = openpayPlan("pro-y", "Pro Yearly", "245.00", "YEARLY");
export const reply = { data: [monthly, yearly] };
