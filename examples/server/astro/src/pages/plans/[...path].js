import { plans } from "../../plans.js";

export const ALL = (context) => plans.fetch(context.request, context);
