// Turns the mouse, the wheel and fingers into pans, zooms and taps.

/**
 * @param {Painter} painter
 * @param {() => void} changed Called when the view has moved.
 * @param {(x: number, y: number) => void} tap
 */
function watchGestures(painter, changed, tap) {
  const { canvas } = painter;
  /** @type {Map<number, [number, number]>} */
  const pointers = new Map();
  let travelled = 0;

  /** The middle of the pointers that are down, and the distance between the first two. */
  function grip() {
    const [first, second] = [...pointers.values()], [x0, y0] = first, [x1, y1] = second ?? first;
    return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, spread: Math.hypot(x1 - x0, y1 - y0) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    const now = grip();
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    painter.pan(now.x - before.x, now.y - before.y);
    if (before.spread > 0) painter.zoom(now.spread / before.spread, now.x, now.y);
    changed();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < 8) tap(event.offsetX, event.offsetY);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  // The bare wheel scrolls the page, until the map has been clicked.
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== canvas) return;
    event.preventDefault();
    painter.zoom(Math.exp(-Math.min(Math.max(event.deltaY, -30), 30) / 120), event.offsetX, event.offsetY);
    changed();
  }, { passive: false });
}
