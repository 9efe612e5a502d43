import { PlanCompare } from "plancompare/react";
import { useState } from "react";
import { createRoot } from "react-dom/client";
import prices from "../prices.json";

function Pricing() {
  const [picked, setPicked] = useState<string>();
  return (
    <>
      <PlanCompare
        catalog={prices}
        period="month"
        onPlanSelect={(event) => {
          event.preventDefault();
          setPicked(event.detail.planId);
        }}
      />
      <output>{picked && `Picked ${picked}`}</output>
    </>
  );
}

createRoot(document.getElementById("app")!).render(<Pricing />);
