import { createHandler } from "plancompare/server";
import { config } from "../config.js";

// Next.js bundles a page and a route apart. One handler for both means one vendor read.
export const plans = (globalThis.plans ??= createHandler({ config, env: process.env, base: "/plans" }));
