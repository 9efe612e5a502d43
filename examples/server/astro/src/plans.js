import { createHandler } from "plancompare/server";
import { config } from "../../config.js";

export const plans = createHandler({ config, env: process.env, base: "/plans" });
