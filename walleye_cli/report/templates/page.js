// A click on a heading sorts its table. Unknown values stay last either way.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const numeric = heading.classList.contains("n");
    const keyOf = (row) => {
      const cell = row.cells[heading.cellIndex];
      if (numeric) return cell.dataset.order === undefined ? null : Number(cell.dataset.order);
      return cell.textContent === "-" ? null : cell.textContent;
    };
    const rows = [...body.rows].map((row) => [keyOf(row), row]);
    rows.sort(([a], [b]) => {
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (numeric ? a - b : a.localeCompare(b, "en", { numeric: true }));
    });
    body.append(...rows.map(([, row]) => row));
  });
}

// The browser's own tooltips are slow to appear, so points get one of ours.
const tooltip = document.getElementById("tooltip");
for (const title of document.querySelectorAll(".tip > title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}
document.addEventListener("pointermove", (event) => {
  const point = event.target.closest?.(".tip");
  tooltip.hidden = !point;
  if (!point) return;
  tooltip.textContent = point.dataset.tip;
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 20))}px`;
  tooltip.style.top = `${event.clientY + 14}px`;
});

// Every word typed must be in a lake's title, whatever its case or accents. A lone match opens.
const plain = (text) => text.normalize("NFD").replace(/[\p{M}.']/gu, "").toLowerCase();
for (const finder of document.querySelectorAll(".finder")) {
  const lakes = [...finder.querySelectorAll("details")].map((lake) => [lake, plain(lake.firstChild.textContent)]);
  finder.querySelector("input").addEventListener("input", (event) => {
    const words = plain(event.target.value).split(/[\s,]+/);
    for (const [lake, title] of lakes) lake.hidden = !words.every((word) => title.includes(word));
    const found = lakes.filter(([lake]) => !lake.hidden);
    if (found.length === 1) found[0][0].open = true;
    finder.querySelector("output").textContent = `${found.length} of ${lakes.length} lakes`;
  });
}
