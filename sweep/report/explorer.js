"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const [across, up, show, map] = ["across", "up", "show", "map"].map(byId);
  const pen = map.getContext("2d");
  const frame = { top: 10 };
  const [WIDEST, USUAL_HEIGHT, LINE, MOST_TICKS, TICK_ROOM] = [660, 395, 13, 6, 70];  // in pixels, but for the count
  const position = data.axes.map((axis) => axis.start);
  const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  data.status.values = bytes(data.status.data);
  for (const q of data.quantities) q.values = new Float32Array(bytes(q.data).buffer);

  const count = (axis) => data.axes[axis].ticks.length;
  const valueAt = (field, at) => field.values[field.axes.reduce((n, a) => n * count(a) + at[a], 0)];
  const written = (value) => (Number.isNaN(value) ? "undefined" : String(+value.toPrecision(5)));
  const pointAt = (i, j) => Object.assign([...position], { [across.value]: i, [up.value]: j });

  function element(tag, parent, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // matplotlib's hatches, so that the explorer looks like the charts.
  const STROKES = {
    "/": "M0 10L10 0",
    "\\": "M0 0L10 10",
    x: "M0 10L10 0M0 0L10 10",
    "|": "M5 0V10",
    "-": "M0 5H10",
    "+": "M5 0V10M0 5H10",
    ".": "M4 4h1v1h-1z",
    "*": "M5 2V8M2 3L8 7M2 7L8 3",
    o: "M3 3h4v4h-4z",
  };

  function pattern([fill, hatch]) {
    const tile = Object.assign(document.createElement("canvas"), { width: 10, height: 10 });
    const ink = Object.assign(tile.getContext("2d"), { fillStyle: fill, strokeStyle: "#8c8c8c" });
    ink.fillRect(0, 0, 10, 10);
    for (const stroke of new Set(hatch)) ink.stroke(new Path2D(STROKES[stroke]));
    return pen.createPattern(tile, "repeat");
  }
  const patterns = data.looks.map(pattern);
  const veil = pattern(["#ffffff55", "/"]);

  function colour(share) {
    const at = Math.min(Math.max(share, 0), 0.9999) * (RAMP.length - 1);
    const [from, to] = RAMP.slice(Math.floor(at));
    return `rgb(${from.map((c, n) => Math.round(c + (to[n] - c) * (at % 1)))})`;
  }

  function keyEntry(fill, text) {
    const row = element("div", byId("key"));
    const ink = element("canvas", row, { width: 26, height: 16 }).getContext("2d");
    ink.fillStyle = fill;
    ink.fillRect(0, 0, 26, 16);
    row.append(text);
  }

  // Leaves space for the names along an axis, and a line for each of those up the side.
  function fitCanvas() {
    const [x, y] = [data.axes[across.value], data.axes[up.value]];
    map.width = Math.min(WIDEST, byId("plane").clientWidth);
    frame.left = y.named ? 150 : 75;
    frame.width = map.width - frame.left - 20;
    frame.height = Math.max(Math.min(USUAL_HEIGHT, map.width), y.named ? LINE * y.ticks.length : 0);
    frame.below = x.named ? 150 : 55;
    map.height = frame.top + frame.height + frame.below;
  }

  // Calls `place` with each tick's text, and its distance along an axis of this length.
  function drawTicks(axis, length, place) {
    const n = axis.ticks.length;
    const fitting = axis.named ? length / LINE : Math.min(MOST_TICKS, length / TICK_ROOM + 1);
    const shown = Math.min(n, Math.floor(fitting));
    for (let k = 0; k < shown; k++) {
      const index = Math.round((k * (n - 1)) / Math.max(shown - 1, 1));
      place(axis.ticks[index], ((index + 0.5) / n) * length);
    }
  }

  function writeUpright(text, x, y, space) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(-Math.PI / 2);
    pen.fillText(text, 0, 0, space);
    pen.restore();
  }

  function drawAxes() {
    const [x, y] = [data.axes[across.value], data.axes[up.value]];
    const bottom = frame.top + frame.height;
    Object.assign(pen, { fillStyle: "#1a1a1a", font: "12px sans-serif", textBaseline: "middle" });
    pen.strokeRect(frame.left, frame.top, frame.width, frame.height);
    pen.textAlign = "right";
    drawTicks(y, frame.height, (text, at) => pen.fillText(text, frame.left - 6, bottom - at, frame.left - 26));
    pen.textAlign = x.named ? "right" : "center";
    drawTicks(x, frame.width, (text, at) => {
      if (x.named) writeUpright(text, frame.left + at, bottom + 6, frame.below - 32);
      else pen.fillText(text, frame.left + at, bottom + LINE);
    });
    pen.textAlign = "center";
    pen.fillText(x.label, frame.left + frame.width / 2, map.height - LINE);
    writeUpright(y.label, 10, frame.top + frame.height / 2, frame.height);
  }

  function draw() {
    const [nx, ny] = [count(across.value), count(up.value)];
    const quantity = data.quantities[show.value];
    const cells = [];
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) {
        const at = pointAt(i, j);
        const value = quantity ? valueAt(quantity, at) : NaN;
        if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
        cells.push({ i, j, value, status: valueAt(data.status, at) });
      }
    }
    fitCanvas();
    const x = (i) => Math.round(frame.left + (i * frame.width) / nx);
    const y = (j) => Math.round(frame.top + frame.height - (j * frame.height) / ny);
    for (const { i, j, value, status } of cells) {
      const fills = [patterns[status]];
      if (quantity) fills[0] = Number.isFinite(value) ? colour((value - low) / (high - low || 1)) : "#fff";
      if (quantity && !data.passing.codes.includes(status)) fills.push(veil);
      for (pen.fillStyle of fills) pen.fillRect(x(i), y(j + 1), x(i + 1) - x(i), y(j) - y(j + 1));
    }
    drawAxes();
    byId("key").replaceChildren();
    if (quantity) {
      for (const share of low <= high ? [1, 0.5, 0] : []) keyEntry(colour(share), written(low + share * (high - low)));
      keyEntry(veil, `not ${data.passing.name}`);
    } else {
      const seen = new Set(cells.map((cell) => cell.status));
      for (const status of [...seen].sort((a, b) => a - b)) keyEntry(patterns[status], data.statusNames[status]);
    }
  }

  function layOut() {
    byId("sliders").replaceChildren();
    data.axes.forEach((axis, n) => {
      if (n === +across.value || n === +up.value) return;
      const row = element("label", byId("sliders"));
      element("span", row, { textContent: axis.label });
      const slider = element("input", row, { type: "range", name: axis.name, max: count(n) - 1 });
      const shown = element("output", row, { textContent: axis.ticks[position[n]] });
      slider.value = position[n];
      slider.oninput = () => {
        position[n] = +slider.value;
        shown.textContent = axis.ticks[position[n]];
        draw();
      };
    });
    draw();
  }

  map.onpointermove = map.onpointerdown = (event) => {
    const zoom = map.width / map.clientWidth;
    const u = (event.offsetX * zoom - frame.left) / frame.width;
    const v = 1 - (event.offsetY * zoom - frame.top) / frame.height;
    if (u < 0 || u >= 1 || v < 0 || v >= 1) return;
    const at = pointAt(Math.floor(u * count(across.value)), Math.floor(v * count(up.value)));
    byId("readout").textContent = [
      ...data.axes.map((axis, n) => `${axis.label}: ${axis.ticks[at[n]]}`),
      `\n${data.statusNames[valueAt(data.status, at)]}\n`,
      ...data.quantities.map((q) => `${q.label}: ${written(valueAt(q, at))}`),
    ].join("\n");
  };

  [across, up].forEach((select, n) => {
    data.axes.forEach((axis, value) => element("option", select, { value, textContent: axis.label }));
    select.value = data.drawn[n];
    select.onchange = () => {
      const other = [up, across][n];
      if (other.value === select.value) other.value = data.drawn[n];
      data.drawn = [+across.value, +up.value];
      layOut();
    };
  });
  element("option", show, { value: -1, textContent: "which limit fails" });
  data.quantities.forEach((q, value) => element("option", show, { value, textContent: q.label }));
  show.onchange = window.onresize = draw;
  layOut();
})();
