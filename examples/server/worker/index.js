import { createHandler } from "plancompare/server";
import { config } from "../config.js";

let plans;

export default {
  async fetch(request, env, context) {
    plans ??= createHandler({ config, env, base: "/plans", store: env.PLANS });
    if (new URL(request.url).pathname !== "/") return plans.fetch(request, context);
    const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Pricing</title><link rel="icon" href="data:,">
      <script type="module" src="/plans/plancompare.js"></script>${await plans.html("main", {}, context)}`;
    return new Response(page, { headers: { "content-type": "text/html" } });
  },
};
