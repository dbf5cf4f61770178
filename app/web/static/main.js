// The page's state, and the wiring between its parts.

import { call, designer, download } from "./api.js";
import { $, html, short, withUnit } from "./dom.js";
import { Form } from "./form.js";
import { showCurve, showGallery, showResults, showRoots } from "./panels.js";
import { Solid } from "./solid.js";
import { Stage } from "./stage.js";

const LENGTH_KEYS = ["ground", "input", "output", "coupler", "angle"].map((key) => `linkage.${key}`);
const catalog = await (await call("catalog")).json();
let entries = {};
let design = null;
let edited = null; // The field last changed, which is where a refusal is shown.
let fresh = true;
let player = null;

const form = new Form(catalog, edit);
const stage = new Stage(moveHandle);
const solid = new Solid();
const request = designer({ current: () => entries, onDesign, onError, onBusy });

function load(values) {
  entries = structuredClone(values);
  edited = null;
  fresh = true;
  stage.setHandles(null);
  form.show(entries);
  request();
}

function edit(key, value, field = key) {
  const shape = Object.keys(entries).join();
  entries[key] = value;
  if (key === "design.method") carryDemand(value);
  if (key === "material.name" && value) {
    for (const other of Object.keys(entries)) if (other.startsWith("material.") && other !== key) delete entries[other];
  }
  if (key === "design.method" || (/material.name|design.near/.test(key) && shape !== Object.keys(entries).join())) form.show(entries);
  edited = field;
  request();
}

// One method takes a force and the other a travel, so a switch starts from what the part does now.
function carryDemand(method) {
  if (!design?.pivots || design.effort.name !== "force" || !["nonlinear", "castigliano"].includes(method)) return;
  for (const key of ["load.travel", "load.force", "load.rotation", "design.near"]) delete entries[key];
  if (method === "castigliano") entries["load.force"] = Number(short(design.force.at(-1), 3));
  else entries["load.travel"] = Number(short(design.travel.at(-1), 3));
}

function moveHandle(index, points) {
  const [, b, c, d] = points;
  if (index === 4) {
    entries["linkage.coupler_point"] = points[4];
    edited = "linkage.coupler_point";
  } else if ("linkage.ground" in entries && entries["design.method"] === "castigliano") {
    // This method needs parallel side links, so a handle changes a length and keeps them so.
    edited = ["linkage.ground", "linkage.input", "linkage.output", "linkage.ground"][index];
    entries[edited] = Number(short([d[0] - points[0][0], Math.hypot(...b), Math.hypot(c[0] - d[0], c[1] - d[1]), d[0]][index]));
    if (index === 1) entries["linkage.angle"] = Math.round((Math.atan2(b[1], b[0]) * 180) / Math.PI);
  } else {
    for (const key of LENGTH_KEYS) delete entries[key];
    entries["linkage.pivots"] = points.slice(0, 4).map((point) => point.map((value) => Number(short(value, 10))));
    edited = `linkage.pivots.${index}`;
  }
  form.show(entries);
  request();
}

function onDesign(answer, latest) {
  const resized = design?.travel.length !== answer.travel.length || design.rest !== answer.rest;
  design = answer;
  if (fresh || resized) {
    $("step").max = design.travel.length - 1;
    $("step").value = design.rest;
  }
  showResults(design);
  showRoots(design.roots, (lengths) => edit("design.near", lengths.map((length) => Number(short(length, 6)))));
  if (fresh && latest) stage.fit(design, $("show-polodes").checked);
  else if (stage.box) stage.keepInView(design, $("show-polodes").checked);
  if (latest) {
    fresh = false;
    stage.setHandles(design.pivots && !("poses.coupler" in entries) ? design : null);
    form.hint(design);
    report(null);
  }
  draw();
}

function onError(error) {
  const own = edited && `${edited}.`.startsWith(`${error.key}.`) ? edited : error.key;
  report(error.message ?? String(error), [own, edited, ...(error.named ?? [])].filter(Boolean));
}

function report(message, fields) {
  form.showError(message, fields);
  $("stale").hidden = !message || !design;
  $("download").disabled = Boolean(message);
}

function onBusy(busy) {
  $("status").textContent = busy ? "Working…" : "";
}

function draw() {
  if (!design) return;
  const step = Number($("step").value);
  const overlays = Object.fromEntries(["linkage", "path", "polodes"].map((name) => [name, $(`show-${name}`).checked]));
  stage.draw(design, step, overlays);
  solid.draw(design, step);
  showCurve(design, step);
  const tidy = (values) => short(Math.abs(values[step]) < 1e-9 * Math.max(...values.map(Math.abs)) ? 0 : values[step], 3);
  $("position").value = [design.advance, design.effort].map((curve) => withUnit(tidy(curve.values), curve)).join(", ");
  $("step").setAttribute("aria-valuetext", $("position").value);
}

function play(on) {
  clearInterval(player);
  let way = 1;
  player = on && setInterval(() => {
    const step = Number($("step").value);
    way = step >= Number($("step").max) ? -1 : step <= 0 ? 1 : way;
    $("step").value = step + way;
    draw();
  }, 55);
  $("play").textContent = on ? "Pause" : "Play";
  $("play").setAttribute("aria-pressed", on);
}

function showView(flat) {
  $("stage").toggleAttribute("hidden", !flat);
  $("solid-view").hidden = flat;
  $("plan").setAttribute("aria-pressed", flat);
  $("solid").setAttribute("aria-pressed", !flat);
  draw();
}

async function attempt(words, job) {
  $("status").textContent = words;
  try {
    await job();
  } catch (error) {
    form.showError(error.message, [error.key].filter(Boolean));
  }
  $("status").textContent = "";
}

async function openFile() {
  const [file] = $("file").files;
  if (!file) return;
  await attempt("Opening…", async () => {
    load({ name: file.name.replace(/\.[^.]*$/, ""), ...(await (await call("open", file)).json()) });
  });
  $("file").value = "";
}

const refit = () => design && stage.fit(design, $("show-polodes").checked);
const formats = Object.entries(catalog.formats).map(([name, suffix]) => html("option", { value: name }, `${name} (${suffix})`));
$("format").append(...formats, html("option", { value: "default" }, "the usual set (.zip)"));
$("download").onclick = () => attempt("Writing the file…", () => download($("format").value, entries));
$("save").onclick = () => attempt("Saving…", () => download("toml", entries));
$("open").onclick = () => $("file").click();
$("file").onchange = openFile;
$("show-gallery").onclick = () => attempt("", () => showGallery(catalog.samples, (name) => load(catalog.samples[name].entries)));
$("close-gallery").onclick = () => $("gallery").close();
$("play").onclick = () => play(!player);
$("step").oninput = () => { play(false); draw(); };
$("plan").onclick = () => showView(true);
$("solid").onclick = () => showView(false);
$("fit").onclick = refit;
$("show-linkage").onchange = $("show-path").onchange = draw;
$("show-polodes").onchange = () => { refit(); draw(); };
load(catalog.samples.roberts.entries);
