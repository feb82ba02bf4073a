// Shows on the map the extremes that the page links to.

/** The least pixels for each m at which a moment is shown, so that cars in a queue stand apart. */
const closeUp = 3;

/**
 * Goes to the vehicle and the time of a link that page.Moment wrote.
 * @param {Player} player @param {HTMLAnchorElement} link
 */
async function showMoment(player, link) {
  const { run, vehicle = "", time, caption = "" } = link.dataset;
  const index = [...runChoice.options].findIndex((option) => option.textContent === run);
  if (index !== runChoice.selectedIndex) {
    runChoice.selectedIndex = index;
    player.show(await loadRecording());
  }
  const frame = player.recording.frameFor(vehicle, Number(time)), shown = player.recording.samples.times[frame];
  const elsewhen = Math.abs(shown - Number(time)) < 1e-6 ? "" : ` The nearest moment on the map is ${shown} s.`;
  player.caption = { recording: player.recording, frame, vehicle, text: caption + elsewhen };
  nameField.value = vehicle;
  player.seek(frame);
  const picked = player.picture?.vehicles[player.picture.chosen];
  if (picked) painter.view = { x: picked.x, y: picked.y, scale: Math.max(painter.view.scale, closeUp) };
  player.draw();
}

/** @param {Player} player */
function connectMoments(player) {
  document.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLAnchorElement && target.classList.contains("moment")) showMoment(player, target);
  });
}
