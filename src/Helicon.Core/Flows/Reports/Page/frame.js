// A canvas with labelled axes, the second running downwards. Its window is in fractions of the whole, so a zoom carries over between views.
class Frame {
  static whole = Object.freeze({ left: 0, right: 1, top: 0, bottom: 1 });

  constructor(canvas, redraw) {
    Object.assign(this, { canvas, redraw, window: Frame.whole, context: canvas.getContext("2d", { willReadFrequently: true }) });
    canvas.addEventListener("dblclick", () => this.zoom(Frame.whole));
    canvas.addEventListener("pointerdown", event => {
      this.corner = this.pointAt(event);
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", event => this.corner && this.outline(this.boxTo(event)));
    canvas.addEventListener("pointercancel", () => this.endDrag(null));
    canvas.addEventListener("pointerup", event => this.corner && this.endDrag(this.boxTo(event)));
    new ResizeObserver(redraw).observe(canvas);
  }

  zoom(window) {
    this.window = window;
    this.redraw();
  }

  closer() {
    const { left, right, top, bottom } = this.window, x = (right - left) / 4, y = (bottom - top) / 4;
    this.zoom({ left: left + x, right: right - x, top: top + y, bottom: bottom - y });
  }

  // In fractions of the whole picture.
  pointAt(event) {
    const { left, right, top, bottom } = this.window, { area } = this, within = share => Math.min(1, Math.max(0, share));
    return { x: left + within((event.offsetX - area.x) / area.width) * (right - left), y: top + within((event.offsetY - area.y) / area.height) * (bottom - top) };
  }

  boxTo(event) {
    const a = this.corner, b = this.pointAt(event);
    return { left: Math.min(a.x, b.x), right: Math.max(a.x, b.x), top: Math.min(a.y, b.y), bottom: Math.max(a.y, b.y) };
  }

  // A box on the canvas, as x, y, width and height.
  place(box) {
    const { left, right, top, bottom } = this.window, { area } = this, wide = area.width / (right - left), tall = area.height / (bottom - top);
    return [area.x + (box.left - left) * wide, area.y + (box.top - top) * tall, (box.right - box.left) * wide, (box.bottom - box.top) * tall];
  }

  endDrag(box) {
    this.corner = null;
    this.zoom(box && this.place(box).slice(2).every(pixels => pixels > 6) ? box : this.window);
  }

  outline(box) {
    this.context.putImageData(this.drawn, 0, 0);
    this.mark(box);
  }

  mark(box) {
    Object.assign(this.context, { strokeStyle: "#ff7a00", lineWidth: 2 });
    this.context.strokeRect(...this.place(box));
  }

  // fill(pixels, width, height) colours the picture. It is not called while the canvas is hidden.
  draw(across, down, fill, finish = () => {}) {
    const { canvas, context } = this, ratio = devicePixelRatio;
    const area = this.area = { x: 66, y: 14, width: canvas.clientWidth - 80, height: canvas.clientHeight - 56 };
    if (area.width < 1 || area.height < 1) return;
    canvas.width = Math.round(canvas.clientWidth * ratio);
    canvas.height = Math.round(canvas.clientHeight * ratio);
    const image = context.createImageData(Math.round(area.width * ratio), Math.round(area.height * ratio));
    image.data.fill(255);
    fill(image.data, image.width, image.height);
    context.putImageData(image, Math.round(area.x * ratio), Math.round(area.y * ratio));
    context.scale(ratio, ratio);
    this.drawAxes(across, down);
    context.save();
    context.beginPath();
    context.rect(area.x - 1, 0, area.width + 2, area.y + area.height + 1);
    context.clip();
    finish();
    context.restore();
    this.drawn = context.getImageData(0, 0, canvas.width, canvas.height);
  }

  drawAxes(across, down) {
    const { context, area, window } = this, base = area.y + area.height;
    Object.assign(context, { font: "12px system-ui, sans-serif", fillStyle: "#1d232b", strokeStyle: "#566070", textAlign: "center", textBaseline: "middle" });
    context.strokeRect(area.x - 0.5, area.y - 0.5, area.width + 1, area.height + 1);
    for (const [text, share] of ticksOf(across, window.left, window.right, area.width / 52)) {
      context.fillRect(area.x + share * area.width, base, 1, 5);
      context.fillText(text, area.x + share * area.width, base + 14);
    }
    context.fillText(across.label, area.x + area.width / 2, base + 32);
    context.save();
    context.rotate(-Math.PI / 2);
    context.fillText(down.label, -area.y - area.height / 2, 10);
    context.restore();
    context.textAlign = "right";
    for (const [text, share] of ticksOf(down, window.top, window.bottom, area.height / 40)) {
      context.fillRect(area.x - 5, area.y + share * area.height, 5, 1);
      context.fillText(text, area.x - 8, area.y + share * area.height);
    }
  }
}

// Round values along part of an axis, each with its share of the way. An axis that counts gets whole numbers.
function ticksOf(axis, from, to, most) {
  const [first, last] = [from, to].map(share => axis.origin + (share * axis.length - 0.5) * axis.step);
  const least = Math.max(Math.abs(last - first) / Math.max(2, most), axis.step === 1 ? 1 : Math.abs(axis.step) / 100), decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= least), ticks = [];
  for (let count = Math.ceil(Math.min(first, last) / step); count * step <= Math.max(first, last) && ticks.length < 50; count++) {
    ticks.push([String(Number((count * step).toPrecision(12))), (count * step - first) / (last - first)]);
  }
  return ticks;
}

// The cell under each pixel along one side of a window.
const cellsAlong = (pixels, from, to, length) =>
  Int32Array.from({ length: pixels }, (_, pixel) => Math.min(length - 1, Math.floor((from + (pixel + 0.5) / pixels * (to - from)) * length)));

// A fill for Frame.draw that shows each cell as a block of its colour.
const blocks = (window, columns, rows, colourAt) => (pixels, width, height) => {
  const across = cellsAlong(width, window.left, window.right, columns);
  cellsAlong(height, window.top, window.bottom, rows).forEach((row, y) => {
    let colour;
    across.forEach((column, x) => {
      if (x === 0 || column !== across[x - 1]) colour = colourAt(column, row);
      pixels.set(colour, 4 * (y * width + x));
    });
  });
};
