"use strict";
(() => {
  function typesetFormulas() {
    const macros = {}; // shared, so that a \newcommand lasts for the page
    for (const formula of document.querySelectorAll("span.math")) {
      const displayMode = formula.classList.contains("display");
      katex.render(formula.textContent, formula, { displayMode, macros, globalGroup: true, throwOnError: false, strict: false });
      if (!displayMode && formula.querySelector(".katex-html")?.textContent.length < 24) keepWhole(formula);
    }
  }

  // A line would otherwise break inside a short formula, or between it and its comma.
  function keepWhole(formula) {
    const range = document.createRange();
    const { previousSibling: before, nextSibling: after } = formula;
    range.selectNode(formula);
    if (before instanceof Text) range.setStart(before, before.data.search(/[([“]*$/));
    if (after instanceof Text) range.setEnd(after, after.data.search(/[^.,;:?!)\]”]|$/));
    range.surroundContents(Object.assign(document.createElement("span"), { className: "unbroken" }));
  }

  // A formula that is a little too wide shrinks; one that is far too wide scrolls.
  function fitFormulas() {
    for (const formula of document.querySelectorAll(".math.display")) {
      formula.style.fontSize = "";
      const room = formula.clientWidth / formula.scrollWidth;
      if (room < 1) formula.style.fontSize = `${Math.max(0.97 * room, 0.7)}em`;
    }
  }

  function offerFolding() {
    const button = document.getElementById("fold");
    const cells = document.querySelectorAll("details.code");
    if (!button || cells.length === 0) return;
    let open = true;
    button.hidden = false;
    button.addEventListener("click", () => {
      open = !open;
      for (const cell of cells) cell.open = open;
      button.textContent = open ? "Hide all code" : "Show all code";
    });
  }

  function offerFilter() {
    const filter = document.getElementById("filter");
    if (!filter) return;
    const apply = () => {
      for (const group of document.querySelectorAll("#scorecard tbody")) {
        const claims = [...group.rows].slice(1);
        for (const row of claims) row.hidden = filter.value !== "" && row.querySelector(".verdict").dataset.verdict !== filter.value;
        group.hidden = claims.every((row) => row.hidden);
      }
    };
    filter.hidden = false;
    filter.addEventListener("change", () => {
      apply();
      // A shorter table would otherwise leave the reader below its end.
      const table = filter.closest("table");
      if (table.getBoundingClientRect().top < 0) table.scrollIntoView();
    });
    apply(); // a reload may restore the choice
  }

  function followReader() {
    const links = [...document.querySelectorAll(".contents a")];
    const headings = [...document.querySelectorAll(".prose :is(h2, h3)")];
    const mark = () => {
      const current = headings.findLastIndex((h) => h.getBoundingClientRect().top < innerHeight / 3);
      links.forEach((link, i) => link.classList.toggle("current", i === current));
    };
    addEventListener("scroll", mark, { passive: true });
    mark();
  }

  addEventListener("DOMContentLoaded", () => {
    if (window.katex) typesetFormulas();
    for (const event of ["load", "resize"]) addEventListener(event, () => document.fonts.ready.then(fitFormulas));
    offerFolding();
    offerFilter();
    document.addEventListener("toggle", fitFormulas, true); // a folded solution has no width to fit
    followReader();
  });
})();
