import { after, connection } from "next/server";
import { plans } from "../plans.js";

export default async function Pricing() {
  // Without this, the page would keep the prices of the day it was built.
  await connection();
  const markup = await plans.html("main", {}, { waitUntil: after });
  return (
    <main>
      <h1>Pricing</h1>
      <div dangerouslySetInnerHTML={{ __html: markup }} suppressHydrationWarning />
      <script type="module" async src="/plans/plancompare.js" />
    </main>
  );
}
