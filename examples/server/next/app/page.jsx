import { after, connection } from "next/server";
import { PlanCompare } from "plancompare/react";
import { plans } from "../plans.js";

export default async function Pricing() {
  // Without this, the page would keep the prices of the day it was built.
  await connection();
  const markup = await plans.html("main", {}, { waitUntil: after });
  return (
    <main>
      <h1>Pricing</h1>
      <PlanCompare markup={markup} />
    </main>
  );
}
