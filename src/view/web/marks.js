// What is drawn over either view: robots' names, rings and labels for the fault and for picked robots, and the grid's size.
'use strict';

function drawLabel(context, text, [x, y], colour) {
  const width = context.measureText(text).width + 14;
  const left = clamp(x - width / 2, 4, Math.max(4, context.canvas.clientWidth - width - 4)), top = Math.max(y - 26, 4);
  context.fillStyle = colour;
  context.beginPath();
  context.roundRect(left, top, width, 21, 5);
  context.fill();
  context.fillStyle = '#fff';
  context.fillText(text, left + 7, top + 15);
}

/** Rings a robot where it is at a step. Returns the top of the ring, if that is in sight. */
function drawRing(context, view, robot, step, colour) {
  const position = robot.position(step), [x, y] = view.project(position);
  const radius = robot.reach * view.pixelsAt(position) + 5;
  context.strokeStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.stroke();
  const {clientWidth, clientHeight} = context.canvas;
  return x > 0 && x < clientWidth && y > 0 && y < clientHeight ? [x, y - radius] : null;
}

function drawName(context, view, robot, step, colour) {
  const position = robot.position(step), [x, y] = view.project(position);
  const place = [x, y - robot.reach * view.pixelsAt(position) - 5];
  context.save();
  Object.assign(context, {textAlign: 'center', fillStyle: colour, strokeStyle: '#fff', lineWidth: 3});
  context.strokeText(robot.name, ...place);
  context.fillText(robot.name, ...place);
  context.restore();
}

function drawMarks(canvas, plan, view, {step, picked, hovered}) {
  const context = freshContext(canvas), {fault, colours} = plan;
  Object.assign(context, {font: '12px system-ui, sans-serif', fillStyle: colours.soft, lineWidth: 1.5});
  const key = `${view.key} · grid ${Number(view.gridSpacing.toPrecision(1))} m`;
  context.fillStyle = '#eef2f6e6';
  context.fillRect(8, canvas.clientHeight - 24, context.measureText(key).width + 12, 20);
  context.fillStyle = colours.soft;
  context.fillText(key, 14, canvas.clientHeight - 10);
  for (const robot of plan.showsNames ? plan.robots : [])
    if (robot.name && robot !== picked && robot !== hovered) drawName(context, view, robot, step, colours.ink);
  for (const robot of new Set([picked, hovered].filter(Boolean))) {
    const top = drawRing(context, view, robot, step, colours.ink);
    if (top) drawLabel(context, robot.label, top, colours.ink);
  }
  if (fault) {
    const faultStep = fault.time / plan.step, isNow = Math.abs(step - faultStep) < 1;
    context.lineWidth = isNow ? 3 : 1.5;
    context.setLineDash(isNow ? [] : [4, 4]);
    const tops = fault.robots.map(index => drawRing(context, view, plan.robots[index], faultStep, colours.alarm));
    const [top] = tops.filter(Boolean).sort((a, b) => a[1] - b[1]);
    if (top) drawLabel(context, isNow ? fault.text : `Fault at ${short(fault.time)} s`, top, colours.alarm);
    context.setLineDash([]);
  }
}
