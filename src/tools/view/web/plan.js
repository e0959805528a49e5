// The page's data: the scene, and where each robot is at any time.
'use strict';

const DIGITS = new Uint8Array(128);
[...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].forEach((digit, value) => {
  DIGITS[digit.charCodeAt(0)] = value;
});

/** The inverse of packColumn in Page.cpp. */
function unpackColumn(packed, quantum) {
  const values = new Float64Array(packed.length);
  let count = 0, value = 0, slope = 0, number = 0, weight = 1;
  for (let i = 0; i < packed.length; i++) {
    const digit = DIGITS[packed.charCodeAt(i)];
    number += (digit & 31) * weight;
    weight *= 32;
    if (digit < 32) {
      slope += number % 2 ? -(number + 1) / 2 : number / 2;
      value += slope;
      values[count++] = value * quantum;
      number = 0;
      weight = 1;
    }
  }
  return values.slice(0, count);
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A column's value at a step that need not be whole. The last value lasts for ever. */
function valueAt(column, step) {
  const whole = Math.floor(step);
  if (whole >= column.length - 1) return column[column.length - 1];
  return column[whole] + (column[whole + 1] - column[whole]) * (step - whole);
}

function angleAt(column, step) {
  const whole = Math.floor(step);
  if (whole >= column.length - 1) return column[column.length - 1];
  const turn = column[whole + 1] - column[whole];
  return column[whole] + (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI))) * (step - whole);
}

const pointAt = (columns, step) => [valueAt(columns[0], step), valueAt(columns[1], step), valueAt(columns[2], step)];

class Robot {
  constructor(data, index, plan) {
    Object.assign(this, data);
    this.index = index;
    this.label = data.name ?? `Robot ${index}`;
    this.colour = plan.palette[index % plan.palette.length];
    this.arrival = data.steps * plan.step;
    this.path = data.path.map(plan.column);
    this.parts = data.parts.map(part => ({
      ...part,
      centre: part.centre.map(plan.column),
      heading: plan.column(part.heading),
      attitude: part.attitude && part.attitude.map(plan.column),
    }));
  }

  position(step) { return pointAt(this.path, step); }

  /** The mean speed over each step. */
  speeds(stepSize) {
    return Float64Array.from({length: this.steps}, (_, i) =>
      Math.hypot(...this.path.map(axis => valueAt(axis, i + 1) - valueAt(axis, i))) / stepSize);
  }

  /** Up to `count` + 1 points of the path, from one step to another. All but the ends stay put as those move. */
  trail(from, to, count) {
    [from, to] = [clamp(from, 0, this.steps), clamp(to, 0, this.steps)];
    if (from >= to) return [];
    const stride = Math.ceil((to - from) / count - 1e-6) || 1;
    const points = [this.position(from)];
    for (let step = (Math.floor(from / stride) + 1) * stride; step < to; step += stride)
      points.push(this.position(step));
    points.push(this.position(to));
    return points;
  }
}

class Plan {
  constructor(data) {
    Object.assign(this, data);
    const unpacked = [];
    this.column = index => (unpacked[index] ??= unpackColumn(data.columns[index], data.quantum));
    this.robots = data.robots.map((robot, index) => new Robot(robot, index, this));
    this.stations = data.stations.map((centre, index) => ({centre, radius: data.stationRadii[index]}));
    this.duration = this.robots.reduce((latest, robot) => Math.max(latest, robot.arrival), 0);
    this.size = data.max.map((high, axis) => high - data.min[axis]);
    this.centre = data.max.map((high, axis) => (high + data.min[axis]) / 2);
    this.isCrowd = this.robots.length > 100;
    /** How many steps a recent trail covers, and in how many pieces it is drawn. */
    this.tail = {steps: Math.max(48, Math.round(2 / data.step)), pieces: this.isCrowd ? 6 : 48};
  }

  recentTrail(robot, step) { return robot.trail(step - this.tail.steps, step, this.tail.pieces); }

  wholeTrail(robot) { return robot.trail(0, robot.steps, this.isCrowd ? 150 : 2000); }
}

/** The least of 1, 2 and 5 times a power of ten that is at least `length`. */
function roundLength(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return [1, 2, 5, 10].find(factor => factor * power >= length) * power;
}

/** Gives a canvas as many pixels as it covers, and returns its cleared context, in CSS pixels. */
function freshContext(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(side => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
  const context = canvas.getContext('2d');
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  context.globalAlpha = 1;
  context.lineJoin = context.lineCap = 'round';
  return context;
}

/** Adds an element. Its content is always text, never markup. */
function append(parent, tag, text = '') {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function appendTerm(list, name, value) {
  const entry = append(list, 'div');
  append(entry, 'dt', name);
  return append(entry, 'dd', value);
}
