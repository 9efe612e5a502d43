"use client";
import { PlanCompare } from "plancompare/react";
import { useState } from "react";

export function Picker({ catalog }) {
  const [picked, setPicked] = useState();
  function pick(event) {
    event.preventDefault();
    setPicked(event.detail.planId);
  }
  return (
    <>
      <PlanCompare catalog={catalog} onPlanSelect={pick} />
      <output>{picked && `Picked ${picked}`}</output>
    </>
  );
}
