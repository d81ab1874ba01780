// The page: its data, what is chosen, and the three panels.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const AREA = { x: 180, y: 20, width: 720, height: 770 };
const STATES = ["pending", "partial", "done", "failed"], MISSING = 65535;
const decoded = new Map();

function array(text, Type) {
  if (!decoded.has(text)) {
    const characters = atob(text), bytes = new Uint8Array(characters.length);
    for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
    decoded.set(text, bytes.buffer);
  }
  return new Type(decoded.get(text));
}

const cells = array(data.layout.cells, Float32Array), times = array(data.times, Float32Array);
const states = array(data.status, Uint8Array);
const view = { turn: 0.44, tilt: 0.35, zoom: 1 };
const count = (n) => Array.from({ length: n }, (_, k) => k);
const slice = () => data.layout.slices[$("slice").value].points;
const isEarlier = () => $("quantity").value in data.series && +$("sample").value < data.samples - 1;
let chosen = 0, playing, reeled;

function reader(name) {
  const { low, span, steps } = data.series[name];
  const [a, b, q] = [array(low, Float32Array), array(span, Float32Array), array(steps, Uint16Array)];
  return (point, replica, sample) => {
    const step = q[(point * data.replicas + replica) * data.samples + sample];
    return step === MISSING ? NaN : a[point] + (b[point] * step) / (MISSING - 1);
  };
}

function meanAndError(values) {
  const known = values.filter(Number.isFinite), n = known.length;
  const mean = known.reduce((sum, x) => sum + x, 0) / n;
  return [mean, Math.sqrt(known.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (n * (n - 1)))];
}

// The chosen map at a point: as the program gave it at the last sample, else from the series.
function mapReader() {
  const name = $("quantity").value, map = data.maps[name], sample = +$("sample").value;
  if (isEarlier()) {
    const read = reader(name);
    return (point) => {
      const own = count(data.wanted[point]).map((replica) => read(point, replica, sample));
      const [value, error] = meanAndError(own), done = own.filter(Number.isFinite).length;
      return { value, error, own, done, tally: "", marks: [] };
    };
  }
  const [values, errors, own, done, support, bounds] = [map.values, map.errors, map.replicas,
    map.done, map.support, map.bounds].map((text) => text && array(text, Float32Array));
  const wheres = map.marks.map(({ where }) => array(where, Uint8Array));
  return (point) => ({
    value: values[point], error: errors[point], done: done[point], bound: bounds[point],
    own: count(data.wanted[point]).map((replica) => own?.[point * data.replicas + replica]),
    tally: support[point] < done[point] || (map.flags.length && done[point] > 1)
      ? `${support[point]}/${done[point]}` : "",
    marks: map.marks.filter((_, k) => wheres[k][point]) });
}

function cellOf(point) {
  const [left, right, bottom, top] = cells.subarray(4 * point, 4 * point + 4);
  return [AREA.x + left * AREA.width, AREA.y + (1 - top) * AREA.height,
    (right - left) * AREA.width, (top - bottom) * AREA.height];
}

function drawScale(pen, colours, ticks) {
  const height = AREA.height / colours.length;
  colours.forEach((colour, k) => {
    pen.fillStyle = colour;
    pen.fillRect(915, AREA.y + AREA.height - (k + 1) * height, 30, height + 1);
  });
  for (const [share, label] of ticks)
    write(pen, label, 955, AREA.y + (1 - share) * AREA.height, "left", 240);
}

function drawMarks(pen, point, { done, tally, marks }) {
  const [x, y, width, height] = cellOf(point), glyphs = marks.map(({ glyph }) => glyph).join("");
  if (done < data.wanted[point]) {
    drawLine(pen, [[x, y], [x + width, y + height]], "#888", 2);
    drawLine(pen, [[x + width, y], [x, y + height]], "#888", 2);
  }
  const text = width > 70 ? `${glyphs} ${tally}`.trim() : glyphs;
  if (text) writeOutlined(pen, text, x + width / 2, y + height / 2, Math.min(26, width, height));
}

function drawMap() {
  const pen = blank($("map")), name = $("quantity").value, map = data.maps[name], { flags } = map;
  const found = slice().map(mapReader()), values = found.map(({ value }) => value);
  const [low, high] = map.isShare ? [0, 1] : extent(values);
  const colours = flags.length ? map.colours : data.ramp;
  slice().forEach((point, k) => {
    const [x, y, width, height] = cellOf(point), share = (values[k] - low) / (high - low);
    pen.fillStyle = colours[flags.length ? values[k] : Math.round(share * 63)] ?? "#fff";
    pen.fillRect(x, y, width + 0.7, height + 0.7);
    if (!map.empty) drawMarks(pen, point, found[k]);
  });
  drawAxes(pen, AREA, ...data.layout.sides.map(({ label, levels, places }) => ({
    label, ticks: levels.map((l, k) => [places[k], typeof l === "number" ? show(l) : l]) })));
  if (map.empty && !isEarlier())
    writeParagraph(pen, map.empty, AREA.x + AREA.width / 2, AREA.y + AREA.height / 2, AREA.width - 60);
  else
    drawScale(pen, colours, flags.length ? flags.map((flag, k) => [(k + 0.5) / flags.length, flag])
      : roundTicks([low, high]));
  for (const [colour, width] of [["#fff", 10], ["#000", 4]]) {
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.strokeRect(...cellOf(chosen));
  }
  $("sample").disabled = !(name in data.series);
  const sample = $("sample").disabled ? data.samples - 1 : +$("sample").value;
  $("moment").textContent = `${data.clock} = ${show(times[chosen * data.samples + sample])}`;
  $("remark").textContent = map.remark && `${isEarlier() ? "The slider ends" : "Shown"}: ${map.remark}.`;
  $("help").textContent = [map.help.split(":")[0], map.caveat, "crossed points are unfinished",
    found.some(({ tally }) => tally) && "k/n: k of the n finished replicas give this value",
    ...(isEarlier() ? [] : map.marks).map(({ glyph, label }) => `${glyph} ${label}`)]
    .filter(Boolean).join("; ") + ".";
}

function drawSeries() {
  const pen = blank($("curves")), name = $("series").value, read = reader(name);
  const area = { x: 160, y: 20, width: 980, height: 500 };
  const x = count(data.samples).map((k) => times[chosen * data.samples + k])
    .map((time) => (data.logTime ? Math.log10(time) : time));
  const rows = count(data.wanted[chosen]).map((r) => x.map((_, k) => read(chosen, r, k)));
  const [across, up] = [extent(x), extent(rows.flat())];
  const place = (y, k) => [area.x + ((x[k] - across[0]) / (across[1] - across[0])) * area.width,
    area.y + ((up[1] - y) / (up[1] - up[0])) * area.height];
  rows.forEach((row, r) => drawLine(pen, row.map(place), data.colours[r % 6], 2));
  if (rows.length > 1)
    drawLine(pen, x.map((_, k) => place(meanAndError(rows.map((row) => row[k]))[0], k)), "#000", 5);
  if (data.timed) drawLine(pen, up.map((y) => place(y, +$("sample").value)), "#999", 2);
  drawAxes(pen, area, { label: data.clock, ticks: roundTicks(across, data.logTime) },
    { label: data.series[name].label, ticks: roundTicks(up) });
}

function listReplicas() {
  const { label, flags } = data.maps[$("quantity").value];
  const { value, error, own, tally, marks, bound } = mapReader()(chosen);
  const say = (x) => flags[x] ?? show(x);
  $("point").textContent = data.layout.names[chosen] || "The job's only point";
  $("value").textContent = `${label}: ${Number.isFinite(bound) ? "< " + show(bound) : say(value)}` +
    (error >= 0 ? ` ± ${+error.toPrecision(2)}` : "") +
    (tally && ` (${tally} replicas)`) + marks.map((mark) => `; ${mark.label}`).join("");
  $("replicas").replaceChildren();
  const rows = own.map((x, r) => [r, STATES[states[chosen * data.replicas + r]], say(x)]);
  [["replica", "status", label], ...rows].forEach((texts, k) => {
    const row = $("replicas").insertRow();
    texts.forEach((text) => (row.insertCell().textContent = text));
    if (k) row.cells[0].style.color = data.colours[(k - 1) % 6];
  });
}

// The kept frames of the chosen trajectory, and then its last. They share what `last` holds.
function film() {
  const last = data.frames[chosen][$("replica").value];
  const frames = [...(last.earlier ?? []), ...(last.missing ? [] : [{}])];
  return { last, frames: frames.map((frame) => ({ ...last, ...frame })) };
}

function describeFrame(frame, legend, position) {
  const shown = array(frame.kinds, Uint8Array).length;
  $("classes").append(position + (shown < frame.count ? `The middle ${shown} of ` : "") +
    `${frame.count} particles at time ${show(frame.time)}. ` + (frame.note ?? "") +
    (frame.flat ? "Scroll to zoom. " : "Drag to turn, scroll to zoom. "));
  const patches = new Map(frame.patches.map(({ name, colour }) =>
    [name === "plain" ? "patch" : `${name} patch`, colour]));
  for (const [name, colour] of frame.lattice ? [] : [...legend, ...patches]) {
    const swatch = Object.assign(document.createElement("span"), { className: "swatch" });
    swatch.style.background = colour;
    const entry = Object.assign(document.createElement("span"), { className: "entry" });
    entry.append(swatch, name);
    $("classes").append(entry);
  }
}

function drawFrame() {
  const { last, frames } = film(), reel = $("reel"), wasAtEnd = reel.value === reel.max;
  reel.max = Math.max(frames.length - 1, 0);
  if (last !== reeled && "opening" in last) reel.value = last.opening;
  else if (wasAtEnd) reel.value = reel.max;
  reeled = last;
  $("player").hidden = frames.length < 2;
  $("colouring").hidden = true;
  $("classes").replaceChildren();
  if (!frames.length) return write(blank($("frame")), last.missing, 600, 550);
  const frame = frames[reel.value], isMixture = frame.species.length > 1;
  const bySpecies = isMixture && $("colour").value === "species";
  const legend = bySpecies ? frame.species : frame.classes;
  $("colouring").hidden = !isMixture;
  const [kinds, species, sizes] = [frame.kinds, frame.members, frame.sizes]
    .map((text) => text && array(text, Uint8Array));
  // One scale for the whole film, so that a box is seen to shrink or swell.
  const span = Math.max(...frames.map(({ box }) =>
    (frame.flat ? Math.max(box[0], box[1]) + 1 : Math.hypot(...box))));
  drawParticles($("frame"), { ...frame, span, species, sizes,
    places: array(frame.places, Uint16Array), turns: frame.turns && array(frame.turns, Int8Array),
    colours: Array.from(bySpecies ? species : kinds, (k) => legend[k][1]) }, view);
  describeFrame(frame, legend,
    frames.length > 1 ? `Frame ${+reel.value + 1} of ${frames.length}. ` : "");
}

function pause() {
  clearInterval(playing);
  playing = undefined;
  $("play").textContent = "Play";
}

function nextFrame() {
  $("reel").stepUp();
  drawFrame();
  if ($("reel").value === $("reel").max) pause();
}

function play() {
  if ($("reel").value === $("reel").max) $("reel").value = 0;
  drawFrame();
  $("play").textContent = "Pause";
  playing = setInterval(nextFrame, Math.min(400, Math.max(50, 5000 / $("reel").max)));
}

function update() {
  if (!slice().includes(chosen)) chosen = slice()[0];
  [drawMap, drawSeries, listReplicas, drawFrame].forEach((draw) => draw());
}

const centreOf = (point) => (([x, y, w, h]) => [x + w / 2, y + h / 2])(cellOf(point));

function chooseNearest(points, x, y) {
  const distance = (point) => {
    const [left, top, width, height] = cellOf(point);
    return Math.hypot(Math.max(left - x, x - left - width, 0), Math.max(top - y, y - top - height, 0));
  };
  if (points.length) chosen = points.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  update();
}

function offer(id, entries) {
  for (const [value, text] of entries) $(id).add(new Option(text, value));
  $(id).addEventListener("change", update);
}

$("quantity").addEventListener("change", () => {
  if ($("quantity").value in data.series) $("series").value = $("quantity").value;
});
offer("quantity", Object.entries(data.maps).map(([name, map]) => [name, map.label]));
offer("series", Object.entries(data.series).map(([name, series]) => [name, series.label]));
offer("slice", data.layout.slices.map(({ name }, k) => [k, name]));
offer("replica", count(data.frames[0].length).map((k) => [k, k]));
offer("colour", ["species", "class"].map((name) => [name, name]));
$("reel").max = $("reel").value = 0;
$("reel").addEventListener("input", () => { pause(); drawFrame(); });
$("play").addEventListener("click", () => (playing ? pause() : play()));
$("timing").hidden = $("moment").hidden = !data.timed;
$("slicing").hidden = data.layout.slices.length < 2;
$("sample").max = data.samples - 1;
$("sample").value = $("sample").max;
$("sample").addEventListener("input", update);
$("map").addEventListener("click", (event) => {
  const { left, top, width } = $("map").getBoundingClientRect(), scale = $("map").width / width;
  chooseNearest(slice(), (event.clientX - left) * scale, (event.clientY - top) * scale);
});
$("map").addEventListener("keydown", (event) => {
  const way = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [1, -1], ArrowDown: [1, 1] }[event.key];
  if (!way) return;
  event.preventDefault();
  const here = centreOf(chosen), [axis, sense] = way;
  chooseNearest(slice().filter((point) => (centreOf(point)[axis] - here[axis]) * sense > 0.1), ...here);
});
$("frame").addEventListener("pointermove", (event) => {
  if (!event.buttons) return;
  view.turn -= event.movementX / 120;
  view.tilt += event.movementY / 120;
  drawFrame();
});
$("frame").addEventListener("wheel", (event) => {
  event.preventDefault();
  view.zoom = Math.min(1e4, Math.max(0.5, view.zoom * Math.exp(-event.deltaY / 600)));
  drawFrame();
});
update();
