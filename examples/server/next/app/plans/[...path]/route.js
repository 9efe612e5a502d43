import { after } from "next/server";
import { plans } from "../../../plans.js";

const handle = (request) => plans.fetch(request, { waitUntil: after });

export { handle as GET, handle as OPTIONS, handle as POST };
