import Link from "next/link";
import { after, connection } from "next/server";
import init, { compare } from "plancompare";
import { plans } from "../../plans.js";
import { Picker } from "./picker.jsx";

export default async function OwnCheckout() {
  await connection();
  const catalog = await plans.catalog("main", { waitUntil: after });
  await init();
  return (
    <main>
      <h1>Choose from {compare(catalog).columns.length} plans</h1>
      <Picker catalog={catalog} />
      <Link href="/">Pay with Stripe instead</Link>
    </main>
  );
}
