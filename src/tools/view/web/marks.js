// What is drawn over either view: robots' names, the fault, the picked robot with the order of its stops, and the key.
'use strict';

const isInSight = ({canvas}, [x, y]) => x > 0 && x < canvas.clientWidth && y > 0 && y < canvas.clientHeight;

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
  return isInSight(context, [x, y]) ? [x, y - radius] : null;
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

/** Labels each of a robot's stops with the turns at which it comes there, counted from 0 as in messages. */
function drawStopOrder(context, view, robot) {
  const MOST_TURNS = 4, places = new Map();
  robot.stops.forEach((centre, turn) => {
    if (!places.has(centre.join())) places.set(centre.join(), {centre, turns: []});
    places.get(centre.join()).turns.push(turn);
  });
  for (const {centre, turns} of places.values()) {
    const [x, y] = view.project(centre), more = turns.length > MOST_TURNS ? ', …' : '';
    if (isInSight(context, [x, y]))
      drawLabel(context, `stop ${turns.slice(0, MOST_TURNS).join(', ')}${more}`, [x, y + 42], robot.colour);
  }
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
  if (picked) drawStopOrder(context, view, picked);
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
