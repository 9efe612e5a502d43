import { ask, fetchGrant } from "../till.js";

const table = document.querySelector("plan-compare");
const till = document.querySelector("dialog");
const steps = document.querySelectorAll(".flow li");

function reach(count) {
  for (const [index, step] of steps.entries()) step.classList.toggle("done", index < count);
}

/** Makes a viewer who has the plan already, so that the vendor refuses a second subscription. */
async function existingMember(planId) {
  const user = `member-${Date.now()}`;
  await fetch(`${table.src}/subscriptions`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ planId, grant: await fetchGrant("lantern", planId, user) }),
  });
  return user;
}

table.getGrant = async ({ planId }) => {
  reach(0);
  if (!(await ask(till))) return null;
  reach(1);
  const story = till.querySelector(":checked").value;
  const grant = await fetchGrant("lantern", planId, story === "member" ? await existingMember(planId) : undefined);
  reach(2);
  return story === "unsigned" ? grant.slice(0, grant.lastIndexOf(".") + 1) : { grant, device: "web_browser" };
};

table.addEventListener("plan-subscribe", ({ detail }) => {
  if (detail.status !== "completed") return;
  reach(4);
  table.current = detail.planId;
  document.querySelector("#account").textContent = "Member";
});
