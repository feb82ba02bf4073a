// What every report needs of a script. Without one, the page can still be read.

/** A jump must clear the bar, whose links may take several lines. @param {HTMLElement} bar */
function keepJumpsBelow(bar) {
  new ResizeObserver(() => {
    document.documentElement.style.scrollPaddingTop = `${bar.offsetHeight + 10}px`;
  }).observe(bar);
}

/**
 * Holds the columns that name the rows side by side while a table scrolls, as far as they leave room for the rest.
 * @param {HTMLTableElement} table
 */
function holdRowNames(table) {
  const room = 0.6 * document.documentElement.clientWidth;
  const widths = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
  for (const row of table.rows) {
    let left = 0;
    for (const cell of [...row.cells].filter((cell) => cell.classList.contains("row-name"))) {
      const width = widths[cell.cellIndex];
      cell.style.left = `${left}px`;
      cell.style.position = left + width <= room ? "" : "static";
      left += width;
    }
  }
}

/** A finger cannot hover, so a tap writes out the title of the nearest mark. @param {Element} map */
function showMarksOnTap(map) {
  map.querySelector("svg")?.addEventListener("click", ({ clientX, clientY }) => {
    const distance = (/** @type {Element} */ mark) => {
      const { x, y, width, height } = mark.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    };
    const [nearest] = [...map.querySelectorAll("g:has(> title:not(:empty))")].sort((a, b) => distance(a) - distance(b));
    map.querySelector("output")?.replaceChildren(nearest?.querySelector("title")?.textContent ?? "");
  });
}

/** Makes a link to a gzipped file save the file itself. @param {HTMLAnchorElement} link */
async function unzipDownload(link) {
  const packed = Uint8Array.from(atob(link.href.split(",")[1]), (letter) => letter.charCodeAt(0));
  const file = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  link.href = URL.createObjectURL(new Blob([file], { type: link.type }));
  link.download = link.download.replace(/\.gz$/, "");
}

document.querySelectorAll("nav").forEach(keepJumpsBelow);
document.querySelectorAll(".still-map").forEach(showMarksOnTap);
document.querySelectorAll("table").forEach((table) => new ResizeObserver(() => holdRowNames(table)).observe(table));
[...document.querySelectorAll("a")].filter((link) => link.download.endsWith(".gz")).forEach(unzipDownload);
