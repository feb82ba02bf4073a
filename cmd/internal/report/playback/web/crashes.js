// What the map shows of platoon control: crashes, and a view that goes with a platoon on an open road.

const crashColour = "#d02f00";

/** A cross for each crash: faint until it has happened. @param {Painter} painter @param {Picture} picture */
function paintCrashes(painter, { samples, frame }) {
  const { pen } = painter, arm = 7;
  (samples.crashes ?? []).forEach((crash, k) => {
    const [x, y] = painter.toScreen(crash);
    pen.save();
    pen.globalAlpha = crash.time <= samples.times[frame] + 1e-6 ? 1 : 0.3;
    pen.beginPath();
    for (const side of [-arm, arm]) {
      pen.moveTo(x - arm, y - side);
      pen.lineTo(x + arm, y + side);
    }
    Object.assign(pen, { strokeStyle: crashColour, lineWidth: 2.5, fillStyle: crashColour, font: "600 13px system-ui, sans-serif", textAlign: "center" });
    pen.stroke();
    if (k === 0) pen.fillText(`first crash, at ${crash.time} s`, x, y + arm + 18);
    pen.restore();
  });
}

/** Moves the view along with the platoon, and leaves the user's pan as it is. @param {Painter} painter @param {Picture} picture */
function followPlatoon(painter, { samples, vehicles }) {
  const places = vehicles.filter((vehicle) => !vehicle.roadside).map((vehicle) => vehicle.x);
  if (!samples.follows || places.length === 0) return;
  const middle = (Math.min(...places) + Math.max(...places)) / 2;
  painter.view.x += middle - painter.followed;
  painter.followed = middle;
}
