// Steps through the rows of the table of steps, and lights up what each one uses.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const rows = [...document.querySelectorAll("#steps tbody tr")];
  const tokens = [...byId("input").children];
  const drawn = [...document.querySelectorAll("#tree [data-step]")];
  const table = document.querySelector("#table table");
  const last = rows.length - 1;
  let current = 0;

  // Scrolls only the box around an element, so that the page stays where the reader put it.
  function reveal(element) {
    const frame = element.closest(".frame, dd");
    const outer = frame.getBoundingClientRect();
    const inner = element.getBoundingClientRect();
    const headings = element.closest("table")?.rows[0].cells[0].getBoundingClientRect() ?? { width: 0, height: 0 };
    if (inner.left < outer.left + headings.width - 1 || inner.right > outer.right) {
      frame.scrollLeft += (inner.left + inner.right - outer.left - outer.right - headings.width) / 2;
    }
    if (inner.top < outer.top + headings.height - 1 || inner.bottom > outer.bottom) {
      frame.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom - headings.height) / 2;
    }
  }

  function light(element) {
    element.classList.add("current");
    reveal(element);
  }

  function lightCell({ row, column }) {
    if (row === undefined) return;
    const cells = table.tBodies[0].rows[row].cells;
    light(cells[Number(column) + 1]);
    for (const heading of [cells[0], table.rows[0].cells[Number(column) + 1]]) heading.classList.add("current");
  }

  function go(step) {
    current = Math.max(0, Math.min(last, step));
    const row = rows[current];
    for (const element of document.querySelectorAll(".current")) element.classList.remove("current");
    row.classList.add("current");
    reveal(row.cells[1].firstElementChild ?? row.cells[1]);
    lightCell(row.dataset);

    const position = Number(row.dataset.token);
    tokens.forEach((token, at) => token.classList.toggle("read", at < position));
    light(tokens[position]);
    for (const part of drawn) {
      const done = Number(part.dataset.step);
      part.classList.toggle("ahead", done > current);
      if (done === current) part.classList.add("current");
    }
    const node = document.querySelector("#tree g.current");
    if (node) reveal(node);

    byId("predicted").replaceChildren(...row.cells[1].cloneNode(true).childNodes);
    byId("values").replaceChildren(...row.cells[2].cloneNode(true).childNodes);
    byId("values").scrollLeft = byId("values").scrollWidth;
    byId("move").textContent = row.cells[4].textContent;
    byId("count").textContent = `step ${current + 1} of ${rows.length}`;
    byId("slider").value = current;
  }

  const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => last };
  const keys = { Home: moves.first, ArrowLeft: moves.back, ArrowRight: moves.forward, End: moves.last };
  for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", () => go(move()));
  document.addEventListener("keydown", (event) => {
    const move = keys[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(move());
  });
  rows.forEach((row, at) => row.addEventListener("click", () => go(at)));
  for (const part of drawn) part.addEventListener("click", () => go(Number(part.dataset.step)));
  byId("slider").max = last;
  byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
  go(0);
})();
