// The part of checkout that a real shop does on its own pages and its own server.

/** Opens a dialog that holds a `method="dialog"` form. Resolves to the value of the button that closed it. */
export function ask(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true });
  });
}

/** A real shop's server signs a grant only once it has been paid. The demo's signs any. */
export async function fetchGrant(table, planId, user) {
  const reply = await fetch(new URL("grant", import.meta.url), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ table, planId, user }),
  });
  if (!reply.ok) throw new Error(`The shop's server answered ${reply.status}`);
  return (await reply.json()).grant;
}
