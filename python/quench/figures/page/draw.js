"use strict";
// Drawing on canvases. Nothing here knows the page's state.

const show = (x) => (Number.isFinite(x) ? String(+x.toPrecision(4)) : "–");

function blank(canvas) {
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.font = "30px system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.lineWidth = 2;
  return pen;
}

function write(pen, text, x, y, align = "center", room = undefined) {
  pen.fillStyle = "#222";
  pen.textAlign = align;
  pen.fillText(text, x, y, room);
}

// Legible on any colour.
function writeOutlined(pen, text, x, y, size) {
  pen.save();
  Object.assign(pen, { font: `${size}px system-ui, sans-serif`, textAlign: "center",
    strokeStyle: "#fff", lineWidth: size / 5, lineJoin: "round" });
  pen.strokeText(text, x, y);
  write(pen, text, x, y);
  pen.restore();
}

function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values)
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return low > high ? [0, 1] : low === high ? [low - 0.5, high + 0.5] : [low, high];
}

// Round values between two ends, as [share of the way, label].
function roundTicks([low, high], isLog) {
  const rough = (high - low) / 5, unit = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(isLog ? 1 : 0, unit * [1, 2, 5, 10].find((m) => m * unit >= rough));
  const ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high && ticks.length < 12; k++)
    ticks.push([(k * step - low) / (high - low), show(isLog ? 10 ** (k * step) : k * step)]);
  return ticks;
}

// `area` is the plot's rectangle; each side is {label, ticks}, or undefined.
function drawAxes(pen, area, across, up) {
  pen.strokeStyle = "#222";
  pen.lineWidth = 2;
  pen.strokeRect(area.x, area.y, area.width, area.height);
  let free = -Infinity;
  for (const [share, label] of across?.ticks ?? []) {
    const x = area.x + share * area.width, half = pen.measureText(label).width / 2 + 10;
    if (x - half < free) continue;
    write(pen, label, x, area.y + area.height + 26);
    free = x + half;
  }
  free = Infinity;
  for (const [share, label] of up?.ticks ?? []) {
    const y = area.y + (1 - share) * area.height;
    if (y > free) continue;
    write(pen, label, area.x - 10, y, "right");
    free = y - 44;
  }
  write(pen, across?.label ?? "", area.x + area.width / 2, area.y + area.height + 68);
  pen.save();
  pen.translate(20, area.y + area.height / 2);
  pen.rotate(-Math.PI / 2);
  write(pen, up?.label ?? "", 0, 0);
  pen.restore();
}

function drawLine(pen, points, colour, width) {
  pen.beginPath();
  for (const [x, y] of points) if (Number.isFinite(x + y)) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function writeParagraph(pen, text, x, y, room) {
  const lines = [""];
  for (const word of text.split(" ")) {
    if (pen.measureText(`${lines.at(-1)} ${word}`).width > room) lines.push("");
    lines.push(`${lines.pop()} ${word}`.trim());
  }
  lines.forEach((line, k) => write(pen, line, x, y + 42 * (k - lines.length / 2)));
}
