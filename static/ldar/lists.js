// Typing in a long menu of tick boxes narrows it. What is ticked stays ticked, whether it shows or not.
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-narrow]")) return;
  const wanted = target.value.trim().toLowerCase();
  for (const option of target.parentElement.querySelectorAll(".picker-options label")) {
    option.hidden = !option.textContent.toLowerCase().includes(wanted);
  }
});
