// What every page shares. Each page still works without it.
document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-back]")) history.back();
  if (target.closest("[data-print]")) print();
  if (target.matches("[data-pick-all]")) {
    for (const box of target.closest("table").querySelectorAll("[name=pick]")) box.checked = target.checked;
  }
});

document.addEventListener("keydown", (event) => {
  const search = document.querySelector(".site-search input");
  if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    search.focus();
  }
});

// Filters that were left blank stay out of the address.
document.querySelector("form.filters[method=get]")?.addEventListener("formdata", ({ formData }) => {
  for (const name of new Set(formData.keys())) {
    if (formData.getAll(name).every((value) => value === "")) formData.delete(name);
  }
});

// Where a chart over time has to scroll, it opens on its latest figures.
for (const frame of document.querySelectorAll("[data-over-time] .chart-frame")) frame.scrollLeft = frame.scrollWidth;

document.querySelector("main .is-invalid")?.focus();
