// The picked robot: its speed and controls over time, and its state.
'use strict';

const FONT = '11px system-ui, sans-serif';

const short = value => String(Number(value.toFixed(Math.abs(value) < 0.1 ? 3 : 2)));
const fixed = value => (Math.abs(value) < 5e-3 ? 0 : value).toFixed(2);

/** One value for each step, which holds until the next. */
class Chart {
  constructor(parent, {name, unit, values, limits}, robot, seek) {
    Object.assign(this, {unit, values, robot, left: 38});
    this.reading = append(append(parent, 'h3', name), 'output');
    this.canvas = append(parent, 'canvas');
    this.low = values.reduce((a, b) => Math.min(a, b), Math.min(0, ...limits));
    this.high = values.reduce((a, b) => Math.max(a, b), Math.max(this.low + 1e-3, 0, ...limits));
    this.canvas.onpointerdown = this.canvas.onpointermove = event => {
      if (event.buttons) seek(robot.arrival * clamp((event.offsetX - this.left) / this.width, 0, 1));
    };
  }

  get width() { return this.canvas.clientWidth - this.left - 4; }

  draw(step, colours) {
    const {values, low, high, robot} = this, context = freshContext(this.canvas);
    const bottom = this.canvas.clientHeight - 18;
    const x = at => this.left + this.width * at / values.length;
    const y = value => bottom - (bottom - 7) * (value - low) / (high - low);
    Object.assign(context, {font: FONT, textAlign: 'right', fillStyle: colours.soft, strokeStyle: colours.grid});
    for (const level of new Set([low, 0, high])) {
      strokeLine(context, [[x(0), y(level)], [x(values.length), y(level)]]);
      const isCrowded = level !== low && level !== high && Math.min(y(low) - y(0), y(0) - y(high)) < 12;
      if (!isCrowded) context.fillText(short(level), this.left - 6, y(level) + 4);
    }
    context.fillText(`${short(robot.arrival)} s`, x(values.length), bottom + 15);
    context.textAlign = 'left';
    context.fillText('0', x(0), bottom + 15);

    Object.assign(context, {strokeStyle: robot.colour, fillStyle: robot.colour + '22', lineWidth: 1.5});
    strokeLine(context, [...values].flatMap((value, i) => [[x(i), y(value)], [x(i + 1), y(value)]]));
    context.lineTo(x(values.length), y(0));
    context.lineTo(x(0), y(0));
    context.fill();

    const now = x(Math.min(step, values.length)), value = values[Math.floor(step + 1e-9)];
    Object.assign(context, {strokeStyle: colours.ink, lineWidth: 1});
    strokeLine(context, [[now, 3], [now, bottom + 3]]);
    this.reading.textContent = value === undefined ? 'finished' : `${fixed(value)} ${this.unit}`;
  }
}

class Panel {
  constructor(plan, seek) { Object.assign(this, {plan, seek}); }

  show(robot) {
    const {plan} = this, [charts, state] = [byId('charts'), byId('state')];
    this.robot = robot;
    byId('panel').hidden = !robot;
    if (!robot) return;
    const speeds = robot.speeds(plan.step), length = speeds.reduce((sum, speed) => sum + speed * plan.step, 0);
    byId('swatch').style.background = robot.colour;
    byId('robot-name').textContent = robot.label;
    byId('robot-facts').textContent =
      robot.type + (robot.steps ? `\n${length.toFixed(1)} m in ${short(robot.arrival)} s` : '');
    charts.replaceChildren();
    state.replaceChildren();
    const series = [{name: 'Speed', unit: 'm/s', values: speeds, limits: []}, ...robot.controls.map(control =>
      ({name: `Control ${control.name}`, unit: '', values: plan.column(control.column), limits: control.limits}))];
    this.charts = robot.steps ? series.map(one => new Chart(charts, one, robot, this.seek)) : [];
    this.readings = robot.states.map(({name, column}) => [appendTerm(state, name, ''), plan.column(column)]);
  }

  draw(step) {
    if (!this.robot) return;
    for (const chart of this.charts) chart.draw(step, this.plan.colours);
    for (const [reading, column] of this.readings) reading.textContent = fixed(valueAt(column, Math.round(step)));
  }
}
