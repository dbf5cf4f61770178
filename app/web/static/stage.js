// The plan view: the part, its overlays, and the handles that move its pivots.

import { $, line, piecesAt, svg, viewBox } from "./dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const NAMES = [..."ABCDP"];

export class Stage {
  constructor(onMove) {
    this.root = $("stage");
    this.onMove = onMove;
    this.picture = svg("g", { id: "picture" });
    this.points = [];
    this.handles = NAMES.map((name, index) => this.handle(name, index));
    this.root.append(this.picture, ...this.handles);
    this.root.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    this.root.addEventListener("pointermove", (event) => this.pan(event));
    new ResizeObserver(() => this.placeHandles()).observe(this.root);
  }

  handle(name, index) {
    const label = name === "P" ? "Coupler point" : `Pivot ${name}`;
    const handle = svg("g", { class: "handle", id: `handle-${name}`, tabindex: 0, role: "button", "aria-label": `${label}: move with the arrow keys` },
      svg("circle", { r: 10 }), svg("text", index === 4 ? { x: -5, y: -16 } : { x: index < 2 ? -32 : 22, y: 5 }, name));
    handle.addEventListener("pointerdown", (event) => {
      handle.setPointerCapture(event.pointerId);
      this.dragging = true;
    });
    handle.addEventListener("lostpointercapture", () => { this.dragging = false; });
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) this.move(index, this.pointAt(event));
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      const step = this.grid * (event.shiftKey ? 10 : 1);
      this.move(index, this.points[index].map((value, axis) => value + step * ARROWS[event.key][axis]));
    });
    return handle;
  }

  // Handles snap to a round step of a few pixels.
  get grid() {
    const fine = Math.max(this.box[2], this.box[3]) / 300;
    const decade = 10 ** Math.floor(Math.log10(fine));
    return decade * [1, 2, 5, 10].find((step) => step * decade >= fine);
  }

  move(index, point) {
    const snapped = point.map((value) => Number((Math.round(value / this.grid) * this.grid).toPrecision(10)));
    if (snapped.every((value, axis) => value === this.points[index][axis])) return;
    this.points[index] = snapped;
    this.placeHandles();
    this.onMove(index, this.points);
  }

  pointAt(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.root.getScreenCTM().inverse());
    return [point.x, -point.y];
  }

  setBox(box) {
    this.box = box;
    this.root.setAttribute("viewBox", box.join(" "));
    this.placeHandles();
  }

  fit(design, withPolodes) {
    const ends = [0, design.travel.length - 1].flatMap((step) => piecesAt(design, step).flatMap((piece) => piece.rings[0]));
    const [, , width, height] = viewBox(ends, 0);
    const near = ([x, y]) => x !== null && Math.hypot(x - design.path[0][0], y - design.path[0][1]) < 3 * Math.max(width, height);
    this.setBox(viewBox([...ends, ...(withPolodes ? design.polodes[0].filter(near) : [])], 0.09));
    this.zoomed = false;
  }

  // After an edit the view stays still, unless the part has left it.
  keepInView(design, withPolodes) {
    if (this.dragging || this.zoomed || !this.root.clientWidth) return;
    const frame = this.root.getBoundingClientRect();
    const outside = design.bounds.some(([x, y]) => {
      const spot = new DOMPoint(x, -y).matrixTransform(this.root.getScreenCTM());
      return spot.x < frame.left || spot.x > frame.right || spot.y < frame.top || spot.y > frame.bottom;
    });
    if (outside) this.fit(design, withPolodes);
  }

  zoom(event) {
    if (!this.box) return;
    event.preventDefault();
    const [x, y] = this.pointAt(event);
    const factor = Math.exp(event.deltaY / 600);
    const [left, top, width, height] = this.box;
    this.setBox([x + (left - x) * factor, -y + (top + y) * factor, width * factor, height * factor]);
    this.zoomed = true;
  }

  pan(event) {
    if (event.buttons !== 1 || this.dragging || !this.zoomed) return;
    const scale = this.root.getScreenCTM().a;
    this.setBox([this.box[0] - event.movementX / scale, this.box[1] - event.movementY / scale, ...this.box.slice(2)]);
  }

  setHandles(design) {
    if (!this.dragging) this.points = design ? [...design.pivots, design.coupler_point] : [];
    this.placeHandles();
  }

  placeHandles() {
    const scale = 1 / (this.root.getScreenCTM()?.a || 1);
    this.handles.forEach((handle, index) => {
      const point = this.points[index];
      handle.toggleAttribute("hidden", !point);
      if (point) handle.setAttribute("transform", `translate(${point[0]} ${-point[1]}) scale(${scale})`);
    });
  }

  draw(design, step, overlays) {
    const atRest = step === design.rest;
    this.root.classList.toggle("deflected", !atRest);
    const shapes = atRest ? [svg("path", { id: "outline", class: "body", d: design.outline })] : [];
    for (const { rings, colour } of piecesAt(design, step)) {
      const d = rings.map((ring) => `${line(ring)}Z`).join("");
      if (colour) shapes.push(svg("path", { class: "hinge", d, fill: colour, stroke: colour }));
      else if (!atRest) shapes.push(svg("path", { class: "body", d }));
    }
    if (overlays.linkage) shapes.push(svg("path", { class: "linkage", d: line(design.linkage[step]) }));
    if (overlays.polodes) shapes.push(...design.polodes.map((points) => svg("path", { class: "polode", d: line(points) })));
    if (overlays.path) {
      shapes.push(svg("path", { class: "trace", d: line(design.path) }));
      for (const { name, path } of design.outputs) {
        const dot = svg("path", { class: "trace output", d: line([path[step], path[step]]) }, svg("title", {}, name));
        shapes.push(svg("path", { class: "trace", d: line(path) }), dot);
      }
    }
    this.picture.replaceChildren(...shapes);
  }
}
