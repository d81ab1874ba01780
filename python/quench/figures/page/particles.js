
// Spheres, discs and lattice sites, with their patches.

const sprites = new Map();

function sprite(colour, isFlat) {
  const key = `${colour} ${isFlat}`;
  if (sprites.has(key)) return sprites.get(key);
  const ball = Object.assign(document.createElement("canvas"), { width: 128, height: 128 });
  const pen = ball.getContext("2d"), shade = pen.createRadialGradient(48, 44, 4, 64, 64, 80);
  [[0, "#fff"], [0.35, colour], [0.7, colour], [1, "#111"]].forEach((s) => shade.addColorStop(...s));
  Object.assign(pen, { fillStyle: isFlat ? colour : shade, strokeStyle: "#333", lineWidth: 4 });
  pen.arc(64, 64, isFlat ? 62 : 64, 0, 2 * Math.PI);
  pen.fill();
  if (isFlat) pen.stroke();
  return sprites.set(key, ball).get(key);
}

const cross = (a, b) =>
  [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function turned(vector, quaternion) {
  const length = Math.hypot(...quaternion), [w, ...axis] = Array.from(quaternion, (q) => q / length);
  const inner = cross(axis, vector).map((x, k) => x + w * vector[k]);
  return cross(axis, inner).map((x, k) => vector[k] + 2 * x);
}

// What is seen of a cap of up to 90 degrees on a unit sphere, as snapshots.py finds it.
function traceCap(pen, [x, y, z], halfAngle) {
  const within = (value, low, high) => Math.min(high, Math.max(low, value));
  const height = Math.asin(within(z, -1, 1)), heading = Math.atan2(y, x);
  const [c, s] = [Math.cos(heading), Math.sin(heading)];
  for (let k = 0; k < 24; k++) {
    const across = Math.sin(halfAngle) * Math.cos((k * Math.PI) / 12);
    const radius = Math.sqrt(Math.max(1 - across ** 2, 1e-18));
    const arc = Math.acos(within(Math.cos(halfAngle) / radius, -1, 1)) * (k < 12 ? 1 : -1);
    pen[k ? "lineTo" : "moveTo"](...((along) => [c * along - s * across, s * along + c * across])(
      radius * Math.cos(within(height + arc, 0, Math.PI))));
  }
}

function drawPatch(pen, x, y, radius, direction, { half_angle: halfAngle, colour }, isFlat) {
  const isWide = halfAngle > Math.PI / 2;
  if (!isWide && direction[2] < -Math.sin(halfAngle)) return;
  pen.setTransform(radius, 0, 0, -radius, x, y);
  pen.beginPath();
  if (isFlat) {
    const heading = Math.atan2(direction[1], direction[0]);
    pen.arc(0, 0, 1, heading - halfAngle, heading + halfAngle);
    pen.arc(0, 0, 0.55, heading + halfAngle, heading - halfAngle, true);
  } else {
    if (isWide) pen.arc(0, 0, 1, 0, 2 * Math.PI);
    traceCap(pen, direction.map((d) => (isWide ? -d : d)), isWide ? Math.PI - halfAngle : halfAngle);
  }
  pen.fillStyle = colour;
  pen.fill("evenodd");
  pen.resetTransform();
}

// Farthest first. `span` is the length that fills the canvas, and `sizes` count in 255ths of the
// largest diameter.
function drawParticles(canvas, frame, { turn, tilt, zoom }) {
  const { box, span, flat, lattice, places, colours, sizes, largest, species, turns } = frame;
  const pen = blank(canvas), scale = (zoom * 0.98 * canvas.height) / span;
  const [s, c, u, v] = [Math.sin(turn), Math.cos(turn), Math.sin(tilt), Math.cos(tilt)];
  const look = ([x, y, z]) => {
    const depth = s * x - c * y;
    return flat ? [x, y, 0] : [c * x + s * y, v * z - u * depth, u * z + v * depth];
  };
  const project = (shares) => {
    const [x, y, z] = look(shares.map((share, k) => (share - 0.5) * box[k] * scale));
    return [canvas.width / 2 + x, canvas.height / 2 - y, z];
  };
  const corner = (bits) => project([bits & 1, (bits >> 1) & 1, bits >> 2]);
  for (let bits = 0; bits < 8; bits++)
    for (const axis of [1, 2, 4])
      if (!(bits & axis)) drawLine(pen, [corner(bits), corner(bits | axis)], "#999", 2);
  const seen = colours.map((_, i) => [...project([0, 1, 2].map((k) => places[3 * i + k] / 65535)), i]);
  pen.fillStyle = "#222";
  for (const [x, y, , i] of seen.sort((a, b) => a[2] - b[2])) {
    const size = Math.max(3, scale * largest * (sizes ? sizes[i] / 255 : 1));
    if (lattice) pen.fillRect(x, y - size, size + 0.5, size + 0.5);
    else pen.drawImage(sprite(colours[i], flat), x - size / 2, y - size / 2, size, size);
    for (const patch of turns ? frame.patches : [])
      if (patch.species === (species ? species[i] : 0))
        drawPatch(pen, x, y, size / 2, look(turned(patch.direction, turns.subarray(4 * i, 4 * i + 4))),
          patch, flat);
  }
}
