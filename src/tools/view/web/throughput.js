// What a simulated shift adds: the errands done over time, and where robots waited.
'use strict';

const longestWait = ({waits}) => waits.reduce((most, [, , seconds]) => Math.max(most, seconds), 0);

const waitsKey = throughput =>
  throughput.waits.length && `red is waiting, up to ${Math.ceil(longestWait(throughput))} s in a square`;

function drawWaits(context, throughput, colour) {
  const {side, waits} = throughput, most = longestWait(throughput);
  context.save();
  context.fillStyle = colour;
  for (const [x, y, seconds] of waits) {
    context.globalAlpha = 0.7 * seconds / most;
    context.fillRect(x - side / 2, y - side / 2, side, side);
  }
  context.restore();
}

class ErrandChart {
  constructor(plan, seek) {
    const section = byId('throughput');
    section.hidden = false;
    Object.assign(this, {plan, left: 38, canvas: section.querySelector('canvas'), reading: section.querySelector('output')});
    this.canvas.onpointerdown = this.canvas.onpointermove = event => {
      if (event.buttons) seek(plan.duration * (event.offsetX - this.left) / this.width);
    };
  }

  get width() { return this.canvas.clientWidth - this.left - 4; }

  draw(time) {
    const {colours, duration, palette, throughput: {errands}} = this.plan, context = freshContext(this.canvas);
    const bottom = this.canvas.clientHeight - 18;
    const x = at => this.left + this.width * at / duration;
    const y = count => bottom - (bottom - 7) * count / Math.max(errands.length, 1);
    Object.assign(context, {font: FONT, textAlign: 'right', fillStyle: colours.soft, strokeStyle: colours.grid});
    for (const level of new Set([0, errands.length])) {
      strokeLine(context, [[x(0), y(level)], [x(duration), y(level)]]);
      context.fillText(level, this.left - 6, y(level) + 4);
    }
    context.fillText(`${short(duration)} s`, x(duration), bottom + 15);

    Object.assign(context, {strokeStyle: palette[0], lineWidth: 1.5});
    const stairs = errands.flatMap((at, done) => [[x(at), y(done)], [x(at), y(done + 1)]]);
    strokeLine(context, [[x(0), y(0)], ...stairs, [x(duration), y(errands.length)]]);
    Object.assign(context, {strokeStyle: colours.ink, lineWidth: 1});
    strokeLine(context, [[x(time), 3], [x(time), bottom + 3]]);
    const done = errands.filter(at => at <= time + 1e-9).length;
    this.reading.textContent = time > 0 ? `${done}, or ${(60 * done / time).toFixed(1)} a minute` : '0';
  }
}
