// What the map shows of controlled cars among other traffic.

const stringColour = "#e377c2";

/** A band under each controlled car, which reaches to the car that it follows by beacons. @param {Painter} painter @param {Picture} picture */
function paintStrings(painter, { samples, frame, vehicles }) {
  const { pen } = painter, pairs = samples.strings?.[frame] ?? [];
  pen.save();
  pen.beginPath();
  for (let k = 0; k < pairs.length; k += 2) {
    const [x, y] = painter.toScreen(vehicles[pairs[k]]);
    pen.moveTo(x + 0.01, y); // A line of no length would not be drawn.
    pen.lineTo(...painter.toScreen(vehicles[pairs[k + 1]]));
  }
  Object.assign(pen, { strokeStyle: stringColour, lineCap: "round", lineWidth: 2 * painter.dotSize(vehicles) + 5 });
  pen.stroke();
  pen.restore();
}
