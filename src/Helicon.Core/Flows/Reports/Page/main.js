// Fills in the page, and joins the controls to the pictures.
const report = JSON.parse(element("data").textContent), viewer = new Viewer(), traceMap = new TraceMap();
let chapter;

function openChapter(index) {
  chapter = report.chapters[index];
  [...element("chapters").children].forEach((button, other) => button.setAttribute("aria-pressed", other === index));
  document.title = element("heading").textContent = index > 0 ? chapter.title : `${chapter.title}: ${chapter.files.map(file => file.name).join(" \u2192 ")}`;
  element("scored").hidden = !chapter.map;
  element("score").textContent = chapter.score ? `${chapter.score} dB` : "No score";
  element("meaning").textContent = !chapter.score ? "Nothing was restored, or too few traces are live to withhold any."
    : "Signal-to-noise ratio on withheld traces. Leaving them empty would score 0 dB."
      + (chapter.coarser ? " It is measured at twice the recorded spacing, so the new traces are usually better." : "");
  // The score stands beside the lines already.
  const lines = chapter.lines.filter(line => !chapter.score || !/^(Expected s|S)ignal-to-noise ratio/.test(line));
  element("lines").replaceChildren(...lines.map(line => make("li", line)));
  element("warnings").replaceChildren(...chapter.warnings.map(line => make("li", `Warning: ${line}`)));
  element("recipe").hidden = !chapter.steps.length;
  element("steps").textContent = chapter.steps.join("\n");
  element("files").replaceChildren(...chapter.files.map(describeFile));
  element("samples").replaceChildren(...chapter.samples.map((sample, at) => make("option", `${at + 1}/${chapter.samples.length}: ${sample.title}`)));
  element("viewer").hidden = !chapter.samples.length;
  traceMap.begin(chapter.map);
  if (chapter.samples.length) {
    viewer.begin(chapter);
    openSample(0);
  }
}

function describeFile({ role, name, summary, text }) {
  const line = `${role}: ${name} (${summary})`;
  if (!text.length) return make("p", line);
  const details = make("details");
  details.append(make("summary", line), make("pre", text.join("\n")));
  return details;
}

function openSample(index) {
  if (index < 0 || index >= chapter.samples.length) return;
  element("samples").selectedIndex = index;
  element("previous").disabled = index === 0;
  element("next").disabled = index === chapter.samples.length - 1;
  viewer.load(chapter.samples[index]);
  traceMap.select(chapter.samples[index]);
}

const step = by => openSample(element("samples").selectedIndex + by);
const keys = { 1: () => viewer.show(0), 2: () => viewer.show(1), 3: () => viewer.show(2), f: () => viewer.show(viewer.view ? 0 : 1), arrowleft: () => step(-1), arrowright: () => step(1) };
document.addEventListener("keydown", event => {
  // Sliders and lists have their own use for the arrows.
  const action = keys[event.key.toLowerCase()], isTaken = event.key.startsWith("Arrow") && event.target.matches("select, input[type=range]");
  if (action && chapter.samples.length && !isTaken && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
});
viewNames.forEach((name, view) => element(name).addEventListener("click", () => viewer.show(view)));
element("previous").addEventListener("click", () => step(-1));
element("next").addEventListener("click", () => step(1));
element("samples").addEventListener("change", () => step(0));
element("closer").addEventListener("click", () => viewer.traces.closer());
element("whole").addEventListener("click", () => [viewer.traces, viewer.spectrum].forEach(frame => frame.zoom(Frame.whole)));
element("contrast").addEventListener("input", () => viewer.drawTraces());
["shared", "level"].forEach(id => element(id).addEventListener("change", () => viewer.scale()));

element("command").textContent = report.command;
element("version").textContent = `Made by Helicon ${report.version}. The samples are at the data's own spacing, with amplitudes kept to three digits.`;
element("chapters").hidden = report.chapters.length < 2;
element("chapters").append(...report.chapters.map((other, index) => Object.assign(make("button", other.title), { onclick: () => openChapter(index) })));
openChapter(0);
