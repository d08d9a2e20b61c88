// The map of an interpolation's output. A cell is three bytes: its kind, the percentage restored, and the confidence in percent.
const kinds = { absent: 0, recorded: 1, restored: 2, unsound: 3 }, unscored = 255;
const inks = { absent: [255, 255, 255], recorded: [214, 218, 224], unscored: [178, 120, 200], unsound: [214, 40, 40] };

class TraceMap {
  constructor() {
    this.frame = new Frame(element("map"), () => this.map && this.draw());
    element("map").addEventListener("pointermove", event => this.describe(this.frame.pointAt(event)));
    const swatch = ink => Object.assign(make("span", "", "swatch"), { style: `background: rgb(${ink})` });
    element("legend").append(
      swatch(inks.recorded), "Recorded", swatch(inks.unsound), "Still dead, or copied with a fault", swatch(inks.unscored), "Restored, with no score",
      make("span", "\u2003Restored, with confidence 0"), scaleSwatch(), "1");
  }

  begin(map) {
    Object.assign(this, { map, cells: map && bytesOf(map.cells) });
    this.frame.window = Frame.whole;
    element("mapped").hidden = !map;
    element("cell").textContent = "";
    if (!map) return;
    element("map").style.height = `${56 + Math.min(420, Math.max(50, 18 * map.rows))}px`;
    element("binned").textContent = "Confidence is the share of a trace's energy that is expected to be right: 0.9 is 10 dB. The orange box is the sample above."
      + (map.rows < map.lines || map.columns < map.longest ? " A cell covers several traces. It is red if any is unsound, and otherwise has the mean of the restored ones." : "");
  }

  select(sample) {
    this.sample = sample;
    if (this.map) this.draw();
  }

  cellAt(column, row) {
    const start = 3 * (row * this.map.columns + column);
    return this.cells.subarray(start, start + 3);
  }

  draw() {
    const { map, frame, sample } = this, counting = (label, length) => ({ label, length, origin: 1, step: 1 });
    const inkAt = (column, row) => {
      const [kind, , confidence] = this.cellAt(column, row);
      return kind === kinds.restored ? (confidence === unscored ? inks.unscored : colourOf(confidence / 100))
        : kind === kinds.recorded ? inks.recorded : kind === kinds.unsound ? inks.unsound : inks.absent;
    };
    frame.draw(counting("Trace", map.longest), counting(map.line, map.lines), blocks(frame.window, map.columns, map.rows, inkAt), () => frame.mark({
      left: sample.first / map.longest, right: (sample.first + sample.views[0].across.length) / map.longest, top: sample.line / map.lines, bottom: (sample.line + 1) / map.lines,
    }));
  }

  describe({ x, y }) {
    const { map } = this, column = Math.min(map.columns - 1, Math.floor(x * map.columns)), row = Math.min(map.rows - 1, Math.floor(y * map.rows));
    const [kind, restored, confidence] = this.cellAt(column, row);
    const covered = (cell, cells, length) => [...new Set([Math.ceil(cell * length / cells) + 1, Math.ceil((cell + 1) * length / cells)])].join(" to ");
    const facts = [
      kind === kinds.absent ? "no trace" : kind === kinds.recorded ? "recorded" : kind === kinds.unsound ? "dead or faulty" : "",
      restored === 100 ? "restored" : restored ? `${restored}% restored` : "",
      restored && confidence !== unscored ? `confidence ${(confidence / 100).toFixed(2)}` : "",
    ];
    element("cell").textContent = `${map.line} ${covered(row, map.rows, map.lines)}, trace ${covered(column, map.columns, map.longest)}: ${facts.filter(Boolean).join(", ")}`;
  }
}
