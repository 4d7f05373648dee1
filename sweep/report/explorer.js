// Bokeh calls this at each change, with the names that explorer.py gives it. It cuts the slice
// out of the block, or reads the point under the pointer.
if (!block.data._about) return;
const about = JSON.parse(block.data._about[0]);
const [STATUS, WIDTH, HEIGHT, INK, CLEAR] = ["_status", Math.round(plot.inner_width) || 600, 400, looks.length, looks.length + 1];
const written = (value, unit = "") => `${Number(value.toPrecision(6))} ${unit}`.trim();
const ends = (places, margin) => [places[0] - margin, places.at(-1) + margin];

// The index of the block's point that lies nearest to a place on an axis, or -1 beyond its ends.
function nearest(dim, place) {
  const places = about.points[dim], [low, high] = ends(places, axes[dim].is_named ? 0.5 : 0);
  if (place < low || place > high) return -1;
  const next = places.findIndex((other) => other >= place);
  if (next < 0) return places.length - 1;
  return next && place - places[next - 1] < places[next] - place ? next - 1 : next;
}

const at = new Map(Object.entries(sliders).map(([dim, slider]) => [dim, Math.min(slider.value, axes[dim].names.length - 1)]));
function read(field) {
  if (typeof field !== "string") return field;
  return block.data[field][0][about.dims[field].reduce((n, dim) => n * about.points[dim].length + at.get(dim), 0)];
}

function layAxis(dim, range, axis) {
  if (range.tags[0] === dim) return;
  const { places, names, is_named, label } = axes[dim], [start, end] = ends(places, is_named ? 0.5 : 0);
  range.setv({ start, end, reset_start: start, reset_end: end, tags: [dim] });
  axis.axis_label = label;
  axis.ticker.setv({ min_interval: is_named ? 1 : 0, num_minor_ticks: 0, desired_num_ticks: is_named ? Math.min(names.length, 20) : 6 });
  axis.major_label_overrides = new Map(is_named ? names.map((name, n) => [n, name]) : []);
  if (range === plot.x_range) axis.major_label_orientation = is_named ? 0.8 : "horizontal";
}

function isHatched(hatch, i, j) {
  const [across, up] = [i % 10, j % 10];
  const strokes = { "/": across === up, "\\": across + up === 9, "|": !across, "-": !up, ".": across < 2 && up < 2 };
  return [...hatch].some((sign) => [...({ x: "/\\", "+": "|-", "*": "/\\|", o: "." }[sign] ?? sign)].some((part) => strokes[part]));
}

function legendEntry([words, fill, hatch]) {
  const [entry, swatch] = [document.createElement("div"), Object.assign(document.createElement("canvas"), { width: 30, height: 16 })];
  const pen = swatch.getContext("2d");
  for (let n = 0; n < 30 * 16; n++) {
    pen.fillStyle = isHatched(hatch, n % 30, Math.floor(n / 30)) ? "#8c8c8c" : fill;
    pen.fillRect(n % 30, 15 - Math.floor(n / 30), 1, 1);
  }
  entry.append(Object.assign(new Image(), { src: swatch.toDataURL(), alt: "", style: "vertical-align: middle; border: 1px solid #999" }), " ", words);
  return entry.outerHTML;
}

function draw([x, y]) {
  const { x_range, y_range } = plot, isStatus = show.value === STATUS, seen = new Set();
  const pixels = (dim, { start, end }, count) => Array.from({ length: count }, (_, n) => nearest(dim, start + ((end - start) * (n + 0.5)) / count));
  const [columns, rows] = [pixels(x, x_range, WIDTH), pixels(y, y_range, HEIGHT)];
  const [values, marks] = ["values", "marks"].map((name) => new picture.data[name][0].constructor(WIDTH * HEIGHT, [HEIGHT, WIDTH]));
  const hatchOf = (code) => (isStatus ? looks[code][1] : passing.includes(code) ? null : "/") ?? "";
  const tiles = looks.map((_, code) => Array.from({ length: 100 }, (_, n) => isHatched(hatchOf(code), n % 10, Math.floor(n / 10))));
  values.fill(NaN);
  marks.fill(CLEAR);
  rows.forEach((row, j) => {
    let last = -1, code, value;
    at.set(y, row);
    columns.forEach((column, i) => {
      if (row < 0 || column < 0) return;
      if (column !== last) {
        at.set(x, (last = column));
        [code, value] = [read(STATUS), isStatus ? NaN : read(show.value)];
        seen.add(code);
      }
      values[j * WIDTH + i] = value;
      marks[j * WIDTH + i] = tiles[code][(j % 10) * 10 + (i % 10)] ? INK : isStatus ? code : CLEAR;
    });
  });
  picture.data = { values: [values], marks: [marks], x: [x_range.start], y: [y_range.start], dw: [x_range.end - x_range.start], dh: [y_range.end - y_range.start] };
  const entries = isStatus ? [...seen].sort((a, b) => a - b).map((code) => [about.statuses[code], looks[code][0], hatchOf(code)]) : [["does not pass", "white", "/"]];
  key.text = entries.map(legendEntry).join("");
  bar.setv({ visible: !isStatus, title: titles[show.value] ?? "" });
  bar.color_mapper.setv({ low: spans[show.value][0], high: spans[show.value][1] });
}

function describe(drawn) {
  const lines = drawn.map((dim) => {
    const { symbol, names, is_named, unit } = axes[dim];
    return `${symbol} = ${is_named ? names[at.get(dim)] : written(about.points[dim][at.get(dim)], unit)}`;
  });
  lines.push("", about.statuses[read(STATUS)]);
  for (const [words, field, low, high] of about.checks) {
    const [value, [symbol, unit]] = [read(field), about.words[field]];
    for (const [bound, sign, side] of [[read(low), -1, "under"], [read(high), 1, "over"]]) {
      const miss = sign * (value - (bound === null ? NaN : Math.fround(bound)));
      if (miss > 0) lines.push(`${words}: ${symbol} is ${written(Number(miss.toPrecision(3)), unit)} ${side} ${written(bound, unit)}`);
    }
  }
  const quantities = Object.keys(titles).map((name) => [about.words[name], read(name)]);
  return [...lines, "", ...quantities.map(([[symbol, unit], value]) => `${symbol} = ${isNaN(value) ? "–" : written(value, unit)}`)].join("\n");
}

if (across.value === up.value) { // the other list takes the axis that this one has just left
  const [other, range] = cb_obj === up ? [across, plot.y_range] : [up, plot.x_range];
  other.value = range.tags[0];
  return;
}
const drawn = [across.value, up.value];
layAxis(drawn[0], plot.x_range, x_axis);
layAxis(drawn[1], plot.y_range, y_axis);
for (const [dim, slider] of Object.entries(sliders)) {
  slider.setv({ visible: !drawn.includes(dim), title: `${axes[dim].symbol} = ${axes[dim].names[at.get(dim)]}` });
}
const moved = Object.keys(sliders).filter((dim) => sliders[dim] === cb_obj);
if (![...drawn, ...moved].every((dim) => dim in about.points)) return; // the server will send it
if (!["mousemove", "tap"].includes(cb_obj.event_name)) return draw(drawn);
drawn.forEach((dim, n) => at.set(dim, nearest(dim, n ? cb_obj.y : cb_obj.x)));
if (drawn.every((dim) => at.get(dim) >= 0)) readout.text = describe(drawn);
