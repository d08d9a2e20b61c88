// One sample, as traces and as a spectrum, in the view that is chosen.
const viewNames = ["before", "after", "difference"];

// Positive is dark, and what is not finite is red. A pixel takes its nearest trace; in time it averages the samples that it covers, or interpolates.
const greys = (window, { across, down, values }, clip) => (pixels, width, height) => {
  const times = down.length, span = (window.bottom - window.top) * times / height, column = new Uint8ClampedArray(4 * height).fill(255);
  const source = new Uint32Array(column.buffer), target = new Uint32Array(pixels.buffer);
  cellsAlong(width, window.left, window.right, across.length).forEach((trace, x, traces) => {
    const at = time => values[trace * times + Math.min(times - 1, Math.max(0, time))];
    for (let y = 0; y < height && trace !== traces[x - 1]; y++) {
      const centre = window.top * times + (y + 0.5) * span - 0.5, reach = Math.max(1, span / 1.5);
      let sum = 0, weights = 0;
      for (let time = Math.floor(centre - reach) + 1; time < centre + reach; time++) {
        const weight = reach - Math.abs(time - centre);
        sum += weight * at(time);
        weights += weight;
      }
      const grey = 128 - 127 * sum / weights / clip;
      column[4 * y] = Number.isNaN(grey) ? 255 : grey;
      column[4 * y + 1] = column[4 * y + 2] = grey;
    }
    for (let y = 0; y < height; y++) target[y * width + x] = source[y];
  });
};

const threeDigits = value => value >= 1e6 ? value.toPrecision(3) : Number(value.toPrecision(3));

class Viewer {
  view = 1;

  constructor() {
    this.traces = new Frame(element("traces"), () => this.sample && this.drawTraces());
    this.spectrum = new Frame(element("spectrum"), () => this.sample && this.drawSpectrum());
  }

  // A shared clip would show nothing of one side after a step such as AGC, and true amplitudes little of a raw record.
  begin(chapter) {
    this.chapter = chapter;
    const [before, after] = viewsOf(chapter, chapter.samples[0]), ratio = clipOf(before) / clipOf(after), gain = gainOf(before).sort();
    element("shared").checked = !chapter.mayRescale || (chapter.difference !== null && ratio < 10 && ratio > 0.1);
    element("level").checked = gain[gain.length >> 1] > 5;
    element("difference").disabled = chapter.difference === null;
    element("difference").title = chapter.difference ?? "The traces before and after do not correspond.";
    this.view = 1;
  }

  load(sample) {
    Object.assign(this, { sample, views: viewsOf(this.chapter, sample) });
    this.traces.window = Frame.whole;
    this.scale();
  }

  scale() {
    const { views } = this, shared = element("shared").checked, paired = views.length > 2, both = views.slice(0, 2);
    const common = shared && paired && element("level").checked ? gainOf(...both) : null;
    this.shown = views.map(view => element("level").checked ? gained(view, common ?? gainOf(view)) : view);
    const clip = clipOf(...this.shown.slice(0, 2));
    this.clips = this.shown.map(view => shared ? clip : clipOf(view));
    this.show(this.view);
  }

  show(view) {
    if (view >= this.views.length) return;
    this.view = view;
    viewNames.forEach((name, index) => element(name).setAttribute("aria-pressed", index === view));
    this.drawTraces();
    this.drawSpectrum();
  }

  drawTraces() {
    const { chapter, view, views, traces: frame } = this, picture = this.shown[view], clip = this.clips[view] / 2 ** element("contrast").value;
    frame.draw(picture.across, picture.down, greys(frame.window, picture, clip), () => chapter.adds && this.markRestored());
    element("clip").value = `Clip ${threeDigits(clip)}${element("level").checked ? " after gain" : ""}, ${element("shared").checked ? "the same in every view" : "of this view alone"}`;
    const isCompared = view === 2 || (view === 1 && views.length > 2 && !chapter.adds);
    const share = isCompared ? energyOf(views[view]) / energyOf(views[chapter.adds ? 1 : 0]) : NaN;
    element("shown").textContent = [
      view === 2 ? `Difference, ${chapter.difference}.` : view ? "After." : "Before.",
      Number.isFinite(share) ? `It has ${threeDigits(100 * share)}% of the energy ${chapter.adds ? "after" : "before"}.` : "",
      chapter.adds ? "Marks above the picture show the traces that changed." : "",
      chapter.difference === null ? "The traces before and after do not correspond, so there is no difference." : "",
    ].filter(Boolean).join(" ");
  }

  markRestored() {
    const { across, down, values } = this.views[2], frame = this.traces;
    frame.context.fillStyle = "#1f5fa8";
    for (let trace = 0; trace < across.length; trace++) {
      if (values.subarray(trace * down.length, (trace + 1) * down.length).some(Boolean)) {
        const [x, , width] = frame.place({ left: trace / across.length, right: (trace + 1) / across.length, top: 0, bottom: 1 });
        frame.context.fillRect(Math.round(x), 4, Math.max(1, Math.round(x + width) - Math.round(x)), 7);
      }
    }
  }

  drawSpectrum() {
    const { across, down, floor, levels } = this.sample.spectra[this.view], bytes = bytesOf(levels), frame = this.spectrum;
    const colours = Array.from({ length: 256 }, (_, level) => colourOf(level / 255));
    frame.draw(across, down, blocks(frame.window, across.length, down.length, (column, row) => colours[bytes[column * down.length + row]]));
    element("levels").replaceChildren(
      `f-k: ${floor}`, scaleSwatch(), `0 dB${this.views.length > 2 ? ", all views" : ""}`);
  }
}

function scaleSwatch() {
  const swatch = make("span", "", "swatch scale");
  Object.assign(swatch.style, { background: `linear-gradient(to right, ${ramp.map(colour => `rgb(${colour})`)})`, marginLeft: "6px" });
  return swatch;
}
