// The force curve, the tables, the roots and the gallery.

import { call } from "./api.js";
import { $, html, line, short, svg, viewBox, withUnit } from "./dom.js";

function fillTable(id, header, rows) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, typeof cell === "number" ? short(cell) : cell)));
  $(id).replaceChildren(...(header ? [row("th", header)] : []), ...rows.map((cells) => row("td", cells)));
}

export function showResults(design) {
  fillTable("figures", null, design.figures);
  fillTable("hinges", ["", "length", "thickness", "N·mm/rad", "MPa"], design.hinge_rows);
  fillTable("checks", ["", "measured", "least"], design.checks.map(([name, measured, limit]) => [name, measured, limit ? `${short(limit)} ✓` : "–"]));
  const title = `${design.effort.name} against ${design.advance.name}`;
  $("curve-title").textContent = title[0].toUpperCase() + title.slice(1);
  $("warnings").replaceChildren(...design.warnings.map((warning) => html("li", {}, warning)));
  $("allowable").textContent = `${short(design.allowable)} MPa`;
}

export function showCurve({ advance, effort }, step) {
  const [xs, ys] = [advance.values, effort.values];
  const scale = (values, from, to) => {
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    return { low, high, at: (value) => from + ((to - from) * (value - low)) / (high - low) };
  };
  const [x, y] = [scale(xs, 66, 290), scale(ys, 108, 8)];
  const label = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);
  $("curve").replaceChildren(
    svg("line", { class: "axis", x1: 66, x2: 290, y1: y.at(0), y2: y.at(0) }),
    svg("line", { class: "axis", x1: x.at(0), x2: x.at(0), y1: 8, y2: 108 }),
    svg("path", { class: "trace", d: line(xs.map((value, index) => [x.at(value), -y.at(ys[index])])) }),
    svg("circle", { cx: x.at(xs[step]), cy: y.at(ys[step]), r: 4 }),
    label(60, 12, "end", withUnit(short(y.high < -y.low / 500 ? 0 : y.high, 3), effort)),
    label(60, 111, "end", withUnit(short(-y.low < y.high / 500 ? 0 : y.low, 3), effort)),
    label(66, 124, "start", withUnit(short(x.low, 3), advance)),
    label(290, 124, "end", withUnit(short(x.high, 3), advance)),
  );
}

export function showRoots(roots, onPick) {
  const focused = document.activeElement?.id;
  const box = viewBox(roots.flatMap((root) => root.lines.flat()), 0.06).join(" ");
  $("roots").hidden = !roots.length;
  $("roots").replaceChildren(...roots.map((root, index) => {
    const sketch = svg("svg", { viewBox: box },
      svg("path", { class: "frame", d: line(root.lines.flat()) }),
      svg("path", { class: "leaf", d: root.lines.map(line).join("") }));
    const words = `Root ${index + 1}\n${short(root.travel, 3)} mm\n${short(root.peak_stress, 3)} MPa`;
    const title = `Hinge lengths ${root.lengths.map((length) => short(length)).join(", ")} mm; figures by beam theory`;
    return html("button", { id: `root-${index}`, title, "aria-pressed": root.built, onclick: () => onPick(root.lengths) }, sketch, words);
  }));
  if (focused?.startsWith("root-")) $(focused)?.focus();
}

export async function showGallery(samples, onPick) {
  if (!$("samples").children.length) {
    $("samples").append(...Object.entries(samples).map(([name, { about }]) =>
      html("button", { id: `sample-${name}`, onclick: () => { $("gallery").close(); onPick(name); } },
        svg("svg"), html("b", {}, name), html("small", {}, about))));
  }
  $("gallery").showModal();
  for (const name of Object.keys(samples)) {
    const picture = $(`sample-${name}`).firstChild;
    if (!$("gallery").open) return;
    if (picture.children.length) continue;
    const { outline, bounds } = await (await call(`thumbnail/${name}`)).json();
    picture.setAttribute("viewBox", viewBox(bounds, 0.02).join(" "));
    picture.replaceChildren(svg("path", { class: "body", d: outline }));
  }
}
