// What the map shows of controlled cars among other traffic.

const stringColour = "#e377c2";

/** A ring under each controlled car, and a line to the car that it follows by beacons. @param {Painter} painter @param {Picture} picture */
function paintStrings(painter, { samples, frame, vehicles }) {
  const { pen } = painter, pairs = samples.strings?.[frame] ?? [], size = painter.dotSize(vehicles);
  for (let k = 0; k < pairs.length; k += 2) {
    const place = painter.toScreen(vehicles[pairs[k]]);
    painter.paintMark(place, size + 1.5, 0, stringColour, stringColour, 1.5);
    pen.beginPath();
    pen.moveTo(...place);
    pen.lineTo(...painter.toScreen(vehicles[pairs[k + 1]]));
    Object.assign(pen, { strokeStyle: stringColour, lineWidth: size });
    pen.stroke();
  }
}
