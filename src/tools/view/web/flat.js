// The view from above. What stands still is on a canvas of its own, which is drawn only when the camera moves.
'use strict';

function addShape(path, {half, radius, corners}) {
  if (corners) {
    for (const corner of corners) path.lineTo(...corner);
    path.closePath();
    return path;
  }
  const [x, y] = [half[0] + radius, half[1] + radius];
  path.roundRect(-x, -y, 2 * x, 2 * y, radius);
  return path;
}

/** Triangles seen from above. All wind one way, so that they fill as one shape. */
function shadowOf(triangles) {
  const path = new Path2D();
  for (let i = 0; i < triangles.length; i += 9) {
    const [a, b, c] = [0, 3, 6].map(corner => [triangles[i + corner], triangles[i + corner + 1]]);
    const winding = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    path.moveTo(...a);
    for (const corner of winding > 0 ? [b, c, a] : [c, b, a]) path.lineTo(...corner);
  }
  return path;
}

function strokeLine(context, points) {
  context.beginPath();
  for (const point of points) context.lineTo(point[0], point[1]);
  context.stroke();
}

class FlatView {
  constructor(plan, stage, redraw) {
    Object.assign(this, {plan, stage, redraw});
    this.key = ['Rings are goals', plan.stations.length && 'squares are stops',
                plan.throughput && waitsKey(plan.throughput), plan.map?.key]
      .filter(Boolean).join(' · ');
    this.hint = 'Drag to pan · scroll to zoom · click a robot';
    this.canvases = [this.back, this.front] = [append(stage, 'canvas'), append(stage, 'canvas')];
    this.world = shadowOf(plan.footprint);
    for (const {centre, heading, ...shape} of plan.obstacles) {
      const place = new DOMMatrix().translate(centre[0], centre[1]).rotate(heading * 180 / Math.PI);
      this.world.addPath(addShape(new Path2D(), shape), place);
    }
    this.outlines = plan.robots.map(robot => robot.parts.map(part =>
      part.mesh ? shadowOf(part.mesh) : addShape(new Path2D(), part)));
    this.noses = plan.robots.map(robot => robot.hasHeading ? addShape(new Path2D(), {corners: robot.parts[0].nose}) : null);
    if (plan.map) {
      this.mapImage = Object.assign(new Image(), {src: plan.map.url, onload: () => {
        this.drawn = null;
        redraw();
      }});
    }
    this.listen();
    this.fit();
    if (plan.map) this.fitRobots();
  }

  /** Pixels a metre. */
  get scale() {
    const {clientWidth, clientHeight} = this.stage, {size} = this.plan;
    return this.zoom * Math.max(Math.min((clientWidth - 48) / size[0], (clientHeight - 64) / size[1]), 1e-9);
  }

  fit() { this.look(this.plan.centre, 1); }

  /** Moves in on the robots' ways, if those take up only a small part of a building. */
  fitRobots() {
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    for (const robot of this.plan.robots) {
      for (const point of [robot.position(0), robot.goal, ...robot.trail(0, robot.steps, 50)]) {
        for (const axis of [0, 1]) {
          low[axis] = Math.min(low[axis], point[axis] - 6 * robot.reach);
          high[axis] = Math.max(high[axis], point[axis] + 6 * robot.reach);
        }
      }
    }
    const room = [this.stage.clientWidth - 48, this.stage.clientHeight - 64];
    const zoom = Math.min(...room.map((pixels, axis) => pixels / this.scale / (high[axis] - low[axis])));
    if (zoom > 1.5) this.look(low.map((least, axis) => (least + high[axis]) / 2), Math.min(zoom, 2000));
  }

  /** Moves in until `reach` metres around a point fill the view. */
  focus(point, reach) {
    this.look(point, Math.max(1, Math.min(this.plan.size[0], this.plan.size[1]) / (2 * reach)));
  }

  look(centre, zoom) {
    Object.assign(this, {centre, zoom});
    this.redraw();
  }

  project(point) {
    return [this.stage.clientWidth / 2 + (point[0] - this.centre[0]) * this.scale,
            this.stage.clientHeight / 2 - (point[1] - this.centre[1]) * this.scale];
  }

  pixelsAt() { return this.scale; }

  /** Zooms by `factor`, and brings what was under the pixel `from` to the pixel `to`. */
  move(from, to, factor) {
    const middle = [this.stage.clientWidth / 2, this.stage.clientHeight / 2];
    const zoom = clamp(this.zoom * factor, 0.25, 2000), before = this.scale, after = before * zoom / this.zoom;
    const shift = axis => (from[axis] - middle[axis]) / before - (to[axis] - middle[axis]) / after;
    this.movedAt = performance.now();
    this.look([this.centre[0] + shift(0), this.centre[1] - shift(1)], zoom);
  }

  listen() {
    const canvas = this.front, fingers = new Map(), pixel = event => [event.offsetX, event.offsetY];
    const grip = () => {
      const [a, b = a] = fingers.values();
      return {middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1};
    };
    canvas.onpointerdown = event => {
      canvas.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, pixel(event));
    };
    canvas.onpointermove = event => {
      if (!fingers.has(event.pointerId)) return;
      const before = grip();
      fingers.set(event.pointerId, pixel(event));
      const after = grip();
      this.move(before.middle, after.middle, after.spread / before.spread);
    };
    canvas.onpointerup = canvas.onpointercancel = event => fingers.delete(event.pointerId);
    canvas.addEventListener('wheel', event => {
      event.preventDefault();
      this.move(pixel(event), pixel(event), Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    }, {passive: false});
  }

  /** A cleared context whose unit is the metre. */
  begin(canvas) {
    const context = freshContext(canvas);
    context.transform(this.scale, 0, 0, -this.scale, ...this.project([0, 0]));
    return context;
  }

  draw(shown) {
    const content = [this.stage.clientWidth, this.stage.clientHeight, devicePixelRatio, shown.trails,
                     shown.picked?.index].join();
    const origin = this.project([0, 0]), {scale, drawn} = this;
    const hasMoved = drawn && (scale !== drawn.scale || origin.join() !== drawn.origin.join());
    // A crowd's goals and paths take too long to draw at each move of the camera: their picture moves instead.
    if (content === drawn?.content && hasMoved && this.plan.isCrowd && performance.now() < this.movedAt + 150) {
      const growth = scale / drawn.scale, [x, y] = origin.map((pixel, axis) => pixel - growth * drawn.origin[axis]);
      this.back.style.transform = `translate(${x}px, ${y}px) scale(${growth})`;
      this.redraw();
    } else if (content !== drawn?.content || hasMoved) {
      this.back.style.transform = '';
      this.drawn = {content, origin, scale};
      this.drawBack(shown);
    }
    this.drawFront(shown);
  }

  drawBack({trails, picked}) {
    const {plan} = this, context = this.begin(this.back), pixel = 1 / this.scale;
    this.drawFloor(context, pixel);
    if (this.mapImage?.complete) this.drawMap(context);
    if (plan.throughput) drawWaits(context, plan.throughput, plan.colours.alarm);
    context.lineWidth = 2 * pixel;
    context.strokeStyle = plan.colours.obstacleEdge;
    context.fillStyle = plan.colours.obstacle;
    context.stroke(this.world);
    context.fill(this.world);
    context.lineWidth = 1.25 * pixel;
    context.strokeStyle = plan.colours.ink;
    for (const {centre: [x, y], radius} of plan.stations) {
      const half = Math.max(radius, 4 * pixel);
      context.strokeRect(x - half, y - half, 2 * half, 2 * half);
    }
    for (const robot of plan.robots) {
      const usual = plan.isCrowd ? clamp(robot.reach / pixel / 8, 0.3, 0.8) : 1;
      const emphasis = robot === picked ? 2.5 : picked ? 0.5 * usual : usual;
      context.strokeStyle = context.fillStyle = robot.colour;
      context.lineWidth = (robot === picked ? 2 : 1.25) * pixel;
      context.globalAlpha = 0.36 * emphasis;
      if (trails === 'whole' || robot === picked) strokeLine(context, plan.wholeTrail(robot));
      this.drawGoal(context, robot, pixel, emphasis);
    }
  }

  drawFloor(context, pixel) {
    const {min, max, size, colours} = this.plan;
    context.fillStyle = '#fff';
    context.fillRect(min[0], min[1], size[0], size[1]);
    const spacing = this.gridSpacing = roundLength(40 * pixel);
    const reach = [this.stage.clientWidth * pixel / 2, this.stage.clientHeight * pixel / 2];
    context.lineWidth = pixel;
    context.strokeStyle = colours.grid;
    for (const axis of [0, 1]) {
      const low = Math.max(min[axis], this.centre[axis] - reach[axis]);
      const high = Math.min(max[axis], this.centre[axis] + reach[axis]);
      for (let line = Math.ceil(low / spacing); line * spacing < high; line++) {
        const at = line * spacing;
        strokeLine(context, axis ? [[min[0], at], [max[0], at]] : [[at, min[1]], [at, max[1]]]);
      }
    }
    context.strokeStyle = colours.border;
    context.strokeRect(min[0], min[1], size[0], size[1]);
  }

  drawMap(context) {
    const {min, max, pixel} = this.plan.map;
    const [left, top] = this.project([min[0], max[1]]), [right, bottom] = this.project([max[0], min[1]]);
    context.save();
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    // Cells are squares where they can be seen, and where they cannot a thin wall must not drop out.
    context.imageSmoothingEnabled = pixel * this.scale * devicePixelRatio < 2;
    context.imageSmoothingQuality = 'high';
    context.drawImage(this.mapImage, left, top, right - left, bottom - top);
    context.restore();
  }

  drawGoal(context, {goal, goalRadius, goalHeading}, pixel, emphasis) {
    const radius = Math.max(goalRadius, (this.plan.isCrowd ? 1.5 : 4) * pixel);
    context.beginPath();
    context.arc(goal[0], goal[1], radius, 0, 2 * Math.PI);
    context.globalAlpha = 0.12 * emphasis;
    context.fill();
    context.globalAlpha = Math.min(1, 0.8 * emphasis);
    context.stroke();
    if (goalHeading !== undefined) {
      strokeLine(context, [goal, [goal[0] + 1.6 * radius * Math.cos(goalHeading),
                                  goal[1] + 1.6 * radius * Math.sin(goalHeading)]]);
    }
  }

  drawFront({step, trails, picked}) {
    const {plan} = this, context = this.begin(this.front), pixel = 1 / this.scale;
    const view = [this.stage.clientWidth, this.stage.clientHeight].map(side => (side / 2 + 200) * pixel);
    const visible = plan.robots.filter(robot => view.every((half, axis) =>
      Math.abs(valueAt(robot.path[axis], step) - this.centre[axis]) < half + robot.reach));
    for (const robot of trails === 'none' ? [] : visible) {
      context.strokeStyle = robot.colour;
      context.lineWidth = clamp(0.4 * robot.reach, pixel, 3 * pixel);
      context.globalAlpha = picked && robot !== picked ? 0.25 : 0.6;
      strokeLine(context, plan.recentTrail(robot, step));
    }
    context.globalAlpha = 1;
    const {a, d, e, f} = context.getTransform();
    for (const robot of visible) {
      const isLarge = robot.reach > 5 * pixel;
      // A body of a few pixels is outlined in its own colour, so that it still stands out.
      context.strokeStyle = isLarge ? plan.colours.ink : robot.colour;
      context.lineWidth = pixel;
      if (isLarge && robot.isHitched) {
        context.setTransform(a, 0, 0, d, e, f);
        strokeLine(context, robot.parts.map(part => pointAt(part.centre, step)));
      }
      context.lineWidth = (isLarge ? 1.5 : 1) * pixel;
      robot.parts.forEach((part, index) => {
        const heading = angleAt(part.heading, step), [cos, sin] = [Math.cos(heading), Math.sin(heading)];
        context.setTransform(a * cos, d * sin, -a * sin, d * cos,
                             e + a * valueAt(part.centre[0], step), f + d * valueAt(part.centre[1], step));
        context.stroke(this.outlines[robot.index][index]);
        context.fillStyle = robot.colour;
        context.fill(this.outlines[robot.index][index]);
        if (isLarge && index === 0 && robot.hasHeading) {
          context.fillStyle = '#ffffffd9';
          context.fill(this.noses[robot.index]);
        }
      });
    }
  }
}
