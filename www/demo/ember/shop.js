document.querySelector("select").addEventListener("change", ({ target }) => {
  document.querySelector("plan-compare").locale = target.value;
});
