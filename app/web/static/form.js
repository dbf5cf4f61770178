// The fields of the spec. Values go to the server as typed; it reads the units.

import { $, html, short } from "./dom.js";

const GROUPS = {
  Task: [
    ["name", "Name"],
    ["design.method", "Method", "", "nonlinear"],
    ["load.travel", "Travel", "mm"],
    ["load.force", "Force", "N"],
    ["load.rotation", "Rotation", "°"],
    ["load.torque", "Torque", "N·mm"],
    ["load.direction", "Direction", "°", "0"],
    ["load.on", "Load on", "", "coupler"],
    ["load.both_ways", "Both ways"],
  ],
  Linkage: [
    ["linkage.pivots"],
    ["linkage.ground", "Ground", "mm"],
    ["linkage.input", "Input link", "mm"],
    ["linkage.output", "Output link", "mm"],
    ["linkage.angle", "Angle", "°", "90"],
    ["linkage.coupler_point", "Coupler point"],
  ],
  Part: [
    ["material.name", "Material"],
    ["process.name", "Process", "", "none"],
    ["section.contour", "Contour", "", "corner-filleted"],
    ["section.depth", "Plate depth", "mm"],
    ["section.hinge_thickness", "Hinge thickness", "mm"],
    ["section.link_thickness", "Link thickness", "mm", "automatic"],
    ["design.safety_factor", "Safety factor", "", "2"],
  ],
};

const written = (value) => (value === undefined ? "" : typeof value === "string" ? value : JSON.stringify(value));
const isPoint = (value) => Array.isArray(value) && value.length === 2;
const isTables = (value) => Array.isArray(value) && value.length > 0 && value.every((item) => item?.constructor === Object);

// The bodies that a network's flexures join, but for the ground.
function movingBodies({ flexures }) {
  const names = isTables(flexures) ? flexures.flatMap(({ between }) => between ?? []) : [];
  return names.filter((name) => typeof name === "string" && name.toLowerCase() !== "ground");
}

function typed(text) {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return text.trim() || undefined;
  }
}

export class Form {
  constructor(catalog, onEdit) {
    this.catalog = catalog;
    this.onEdit = onEdit;
    $("form").addEventListener("submit", (event) => event.preventDefault());
  }

  // Lays out the fields that this kind of spec has.
  show(entries) {
    const focused = document.activeElement?.id;
    this.entries = entries;
    this.placed = new Set();
    const groups = Object.entries(GROUPS).map(([title, fields]) => [title, fields.flatMap((field) => this.rows(...field))]);
    const others = Object.keys(entries).filter((key) => !this.placed.has(key));
    groups.push(["More settings", [...others.map((key) => this.row(key, key.replace(".", ".\u200b"), "", [this.free(key)])), this.adder()]]);
    const sets = groups.filter(([, rows]) => rows.length);
    $("form").replaceChildren(...sets.map(([title, rows]) => html("fieldset", {}, html("legend", {}, title), ...rows)));
    if (focused) $(focused)?.focus();
  }

  rows(key, label, unit, usual = "") {
    const { entries } = this;
    const value = entries[key];
    const byLengths = "linkage.ground" in entries;
    const fourBar = byLengths || "linkage.pivots" in entries;
    const network = "flexures" in entries;
    const twisted = "load.torque" in entries || entries["load.by"] === "torque";
    const choices = network && key === "load.on" ? movingBodies(entries) : this.catalog.choices[key];
    if (network && key === "load.on") usual = "";
    if (network && key === "load.direction" && "load.reacts_at" in entries) usual = "along the actuator";
    if (value === undefined && /^(load|linkage)\.|contour/.test(key) && !fourBar && !network) return [];
    if (value === undefined && network && /^linkage\.|method/.test(key)) return [];
    if (!(key in entries) && (twisted ? /^load\.(travel|force|direction)/ : /^load\.(rotation|torque)/).test(key)) return [];
    if (value === undefined && /^linkage\.(?!coupler_point)/.test(key) && (!byLengths || key === "linkage.pivots")) return [];
    let rows;
    if (key === "linkage.pivots") {
      if (!Array.isArray(value) || value.length !== 4 || !value.every(isPoint)) return [];
      rows = [..."ABCD"].map((name, index) => this.row(`${key}.${index}`, `Pivot ${name}`, "x, y", this.pair(key, index)));
    } else if (key === "linkage.coupler_point") {
      if (value !== undefined && !isPoint(value)) return [];
      rows = [this.row(key, label, "x, y", this.pair(key))];
    } else if (key === "load.both_ways") {
      const box = html("input", { type: "checkbox", id: key, onchange: () => this.onEdit(key, box.checked) });
      box.checked = String(value ?? true).toLowerCase() === "true";
      rows = [this.row(key, label, "", [box])];
    } else if (choices && !Array.isArray(value)) {
      const chosen = written(value) || usual;
      const options = [...new Set([...choices, chosen])].map((name) => html("option", { value: name }, name || "as given below"));
      const select = html("select", { id: key, onchange: () => this.onEdit(key, select.value || undefined) }, ...options);
      select.value = chosen;
      rows = [this.row(key, label, "", [select])];
    } else {
      rows = [this.row(key, label, unit, [this.text(key, usual)])];
    }
    this.placed.add(key);
    return rows;
  }

  row(field, label, unit, inputs) {
    const caption = html("label", { for: inputs[0].id }, label, " ", html("small", {}, unit ?? ""));
    return html("div", { class: "field", "data-field": field }, caption, html("div", { class: "inputs" }, ...inputs));
  }

  text(key, usual = "") {
    const read = () => (key === "name" ? input.value || undefined : typed(input.value));
    const input = html("input", { type: "text", id: key, placeholder: usual, oninput: () => this.onEdit(key, read()) });
    input.value = written(this.entries[key]);
    return input;
  }

  // A list of tables is edited as JSON, with an entry on each line.
  free(key) {
    const value = this.entries[key];
    if (!this.catalog.lists.includes(key)) return this.text(key);
    const rows = Math.min(8, (isTables(value) ? value.length : 0) + 3);
    const area = html("textarea", { id: key, rows, wrap: "off", spellcheck: false, oninput: () => this.onEdit(key, typed(area.value)) });
    area.value = isTables(value) ? `[\n${value.map(written).join(",\n")}\n]` : written(value);
    return area;
  }

  pair(key, index) {
    const field = index === undefined ? key : `${key}.${index}`;
    const edit = () => {
      const point = inputs.map((input) => typed(input.value) ?? "");
      if (index === undefined) this.onEdit(key, point.every((part) => part === "") ? undefined : point);
      else this.onEdit(key, this.entries[key].with(index, point), field);
    };
    const name = index === undefined ? "Coupler point" : `Pivot ${"ABCD"[index]}`;
    const inputs = [..."xy"].map((axis, place) => {
      const input = html("input", { type: "text", id: `${field}.${axis}`, "aria-label": `${name} ${axis}`, oninput: edit });
      const point = index === undefined ? this.entries[key] : this.entries[key][index];
      input.value = written(point?.[place]);
      if (index === undefined) input.placeholder = "auto";
      return input;
    });
    return inputs;
  }

  adder() {
    const unused = this.catalog.keys.filter((key) => !this.placed.has(key) && !(key in this.entries));
    const add = () => {
      const key = select.value;
      this.entries[key] = undefined;
      this.show(this.entries);
      $(key)?.focus();
    };
    const options = ["", ...unused].map((key) => html("option", { value: key }, key || "Add a setting…"));
    const select = html("select", { id: "add-key", "aria-label": "Add a setting", onchange: add }, ...options);
    return select;
  }

  // An empty field shows the value that the design came out with.
  hint(design) {
    const ends = (values) => {
      const [first, last] = [values[0], values.at(-1)];
      return design.rest > 0 && short(-first) !== short(last) ? `${short(first)} to ${short(last)}` : short(last);
    };
    const found = Object.fromEntries([design.advance, design.effort].map(({ name, values }) => [`load.${name}`, ends(values)]));
    found["section.hinge_thickness"] = short(Math.min(...design.hinges.map((hinge) => hinge.thickness)));
    for (const [key, words] of Object.entries(found)) if ($(key)) $(key).placeholder = `${words}, solved`;
  }

  // Beside the first of the fields that exists, or else at the top.
  showError(message, fields = []) {
    $("error")?.remove();
    for (const input of $("form").querySelectorAll("[aria-invalid]")) {
      input.removeAttribute("aria-invalid");
      input.removeAttribute("aria-describedby");
    }
    if (!message) return;
    const rows = [...$("form").querySelectorAll(".field")];
    const matches = (row, field) => row.dataset.field === field || row.dataset.field.startsWith(`${field}.`);
    const row = fields.map((field) => rows.find((candidate) => matches(candidate, field))).find(Boolean);
    const note = html("p", { id: "error", class: "error", role: "alert" }, message);
    if (row) row.append(note);
    else $("form").prepend(note);
    for (const input of row?.querySelectorAll("input, select, textarea") ?? []) {
      input.setAttribute("aria-invalid", "true");
      input.setAttribute("aria-describedby", "error");
    }
    note.scrollIntoView({ block: "nearest" });
  }
}
